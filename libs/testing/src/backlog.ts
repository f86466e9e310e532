import type { ServiceName } from '@doorstep/messages';
import type { DeployedService, Deployment } from './deployment.js';

const WITHOUT_CONSUMER: readonly ServiceName[] = ['menu-management'];

/** Of the replica that is worst off in each. */
export interface Backlog {
  /** The age of the oldest event that is not published. */
  readonly outboxSeconds: number;
  readonly lagRecords: number;
  readonly failingChecks: number;
}

/** As the services' own metrics report it. Throws if one cannot read a gauge, which is not a zero. */
export async function backlogOf(
  deployment: Pick<Deployment, 'replicas' | 'metricsOf'>,
): Promise<Backlog> {
  const backlogs = await Promise.all(
    deployment.replicas.map(async (replica) => parse(replica, await deployment.metricsOf(replica))),
  );
  const worst = (figure: keyof Backlog): number => Math.max(...backlogs.map((own) => own[figure]));
  return {
    outboxSeconds: worst('outboxSeconds'),
    lagRecords: worst('lagRecords'),
    failingChecks: worst('failingChecks'),
  };
}

function parse({ id, name }: DeployedService, metrics: string): Backlog {
  const sumOf = (gauge: string): number => {
    const series = [...metrics.matchAll(new RegExp(`^doorstep_${gauge}\\S* (\\S+)$`, 'gm'))];
    if (series.length === 0) throw new Error(`${id} reports no ${gauge}`);
    return series.reduce((sum, [, value]) => sum + Number(value), 0);
  };
  return {
    outboxSeconds: sumOf('outbox_age_seconds'),
    lagRecords: WITHOUT_CONSUMER.includes(name) ? 0 : sumOf('consumer_lag_records'),
    failingChecks: sumOf('health_check_failing'),
  };
}
