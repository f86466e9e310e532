import { Refused } from '@doorstep/kernel';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { Jobs, LOGGER, type Logger, Metrics, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pg from 'pg';
import { Piscina } from 'piscina';
import { Database, type Db } from '../database.js';
import { OrderChanges } from '../orders/order-changes.js';
import type { Settings } from '../settings.js';
import { Offers } from '../trips/offers.js';
import { saveSuggestions } from '../trips/trip-store.js';
import { raiseAlerts, saveForecasts } from './forecast-store.js';
import { takeSnapshot, tenantsToPlan } from './snapshots.js';
import type { PlanAnswer, PlanRequest } from './worker.js';

/** By way of the package's root, since a thread cannot load the source that tests run from. */
const WORKER = new URL('../../dist/planning/worker.js', import.meta.url);
const WORKER_IDLE_MS = 10 * 60_000;
const ALERTS_AT_ONCE = 50;

/**
 * One replica plans at a time. Correctness does not rest on that: a trip is checked again under its
 * rows' locks as it is committed, so a stale plan or a second planner assigns nothing twice.
 */
@Injectable()
export class PlanningLoop implements OnApplicationShutdown {
  // Without atomics the thread's event loop keeps running between plans, for the road service.
  private readonly worker = new Piscina<PlanRequest, PlanAnswer>({
    filename: WORKER.href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: WORKER_IDLE_MS,
    atomics: 'disabled',
  });
  private readonly durations: ReturnType<Metrics['histogram']>;
  private readonly loop: Loop;
  private roadProblem: string | null = null;

  constructor(
    @Inject(pg.Pool) private readonly pool: pg.Pool,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly offers: Offers,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    db: Database,
    jobs: Jobs,
    metrics: Metrics,
  ) {
    this.durations = metrics.histogram(
      'planning_seconds',
      "How long one tenant's plan took to load and work out",
      {
        buckets: [0.01, 0.05, 0.25, 1, 5],
      },
    );
    metrics.gauge('orders_needing_a_driver', 'Waiting orders that nobody can take in time', {
      read: () =>
        db.deliveryOrder.count({ where: { status: 'pending', alerts: { has: 'needs_driver' } } }),
    });
    this.loop = jobs.every('plan-trips', settings.PLAN_EVERY_MS, (stopping) =>
      this.planAll(stopping),
    );
  }

  async onApplicationShutdown(): Promise<void> {
    await this.loop.stop();
    await this.worker.destroy();
  }

  /** One tenant's fault holds up no other, and is thrown once they have all had their turn. */
  private async planAll(stopping: AbortSignal): Promise<void> {
    const faults: unknown[] = [];
    await this.offers.takeBackIgnored().catch((error: unknown) => faults.push(error));
    for (const tenantId of await tenantsToPlan(this.pool)) {
      if (stopping.aborted) return;
      await this.plan(tenantId, stopping).catch((error: unknown) => faults.push(error));
    }
    if (faults.length > 0) throw faults[0];
  }

  private async plan(tenantId: string, stopping: AbortSignal): Promise<void> {
    const stopTimer = this.durations.startTimer();
    const snapshot = await takeSnapshot(this.pool, tenantId, new Date());
    const answer = await this.worker.run({ snapshot, roadService: this.settings.OSRM_TABLE_URL });
    stopTimer();
    const { policy, proposals, forecasts, roadProblem } = answer;
    if (roadProblem !== null && roadProblem !== this.roadProblem) {
      this.logger.warn(
        { cause: roadProblem },
        'the table service gave no times, so plans use straight lines',
      );
    }
    this.roadProblem = roadProblem;

    const origin = systemOrigin('planner', tenantId);
    await saveForecasts(this.pool, tenantId, forecasts);
    if (policy.mode === 'suggest')
      await this.writes.commit(origin, (change) => saveSuggestions(change, proposals));
    for (const proposal of policy.mode === 'automatic' ? proposals : []) {
      if (stopping.aborted) return;
      await this.offers.offer(origin, proposal).catch((error: unknown) => {
        // Something changed since the snapshot, and the next plan will know.
        if (!(error instanceof Refused)) throw error;
      });
    }
    // After the trips, since an alert changes its order's version.
    const alerted = forecasts.filter(({ news }) => news.length > 0);
    for (let at = 0; at < alerted.length && !stopping.aborted; at += ALERTS_AT_ONCE) {
      await this.writes.commit(origin, (change) =>
        raiseAlerts(change, this.changes, alerted.slice(at, at + ALERTS_AT_ONCE)),
      );
    }
  }
}
