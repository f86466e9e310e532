import { messageOf, waitFor } from '@doorstep/kernel';
import type { ServiceName } from '@doorstep/messages';
import { DoorstepClient } from '@doorstep/sdk';
import type { DeployedService, Deployment } from '@doorstep/testing';
import type { Witness } from '../witness.js';
import { type Finding, finding } from './finding.js';

const SETTLE_MS = 90_000;
const LAG = 'doorstep_consumer_lag_records';
const GAUGES = ['doorstep_outbox_age_seconds', LAG, 'doorstep_health_check_failing'];
const WITHOUT_CONSUMER: readonly ServiceName[] = ['menu-management'];

/** Waits until `faultsNow` finds nothing. Returns what it last found, if that never happens. */
export async function eventually(faultsNow: () => Promise<string[]> | string[]): Promise<string[]> {
  let faults: string[] = [];
  const isClear = async (): Promise<boolean> => (faults = await faultsNow()).length === 0;
  return waitFor('an answer', isClear, { timeoutMs: SETTLE_MS, everyMs: 300 }).then(
    () => [],
    (error: unknown) => (faults.length > 0 ? faults : [messageOf(error)]),
  );
}

/** What a service's metrics say that it still has to do. A gauge that it cannot read is left out of them. */
export async function backlogOf(
  deployment: Deployment,
  replica: DeployedService,
): Promise<string[]> {
  const { name } = replica;
  const text = await deployment.metricsOf(replica);
  return GAUGES.flatMap((gauge) => {
    const lines = text.match(new RegExp(`^${gauge}\\b.*`, 'gm'));
    if (lines) return lines.filter((line) => !line.endsWith(' 0'));
    return gauge === LAG && WITHOUT_CONSUMER.includes(name) ? [] : [`${name} reports no ${gauge}`];
  });
}

/** Waits until every service is healthy, and no event is on its way anywhere. */
export async function settle(deployment: Deployment, witness: Witness): Promise<Finding> {
  const { replicas } = deployment;
  const backlogs = async (): Promise<string[]> => {
    const own = await Promise.all(replicas.map((replica) => backlogOf(deployment, replica)));
    return [...own.flat(), ...((await witness.unread()) > 0 ? ['the witness is behind'] : [])];
  };
  const faults = await eventually(async () => {
    // An event can pass from one service to another between the two readings of a single look.
    const seen = witness.changes().length;
    const found = [...(await backlogs()), ...(await backlogs())];
    return witness.changes().length > seen ? [...found, 'events still come'] : found;
  });
  return finding('Every service recovered', 'healthy and caught up', replicas.length, faults);
}

export async function checkDeadLetters({ url, adminKey, services }: Deployment): Promise<Finding> {
  // Only the administrator sees those that name no tenant.
  const admin = new DoorstepClient({ url, key: adminKey });
  const parked: string[] = [];
  for (const name of services.keys()) {
    for await (const { topic, reason } of admin.each(`GET /services/${name}/dead-letters`)) {
      parked.push(`${name} parked a message of ${topic}: ${reason}`);
    }
  }
  return finding('No outage leaves a dead letter', 'services', services.size, parked);
}
