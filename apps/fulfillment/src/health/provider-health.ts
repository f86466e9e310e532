import { DAY_MS, HOUR_MS } from '@doorstep/kernel';
import { type Caller, Jobs, Metrics, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { byId, iso, newestFirst } from '../fields.js';
import type { Provider } from '../generated/client.js';
import { findProvider } from '../providers/provider-store.js';
import { measuresOf } from './domain/signals.js';
import { type HealthQuery, type HealthView, KEPT_DAYS } from './schemas.js';

@Injectable()
export class ProviderHealth {
  constructor(
    private readonly db: Database,
    metrics: Metrics,
    jobs: Jobs,
  ) {
    metrics.gauge(
      'provider_health',
      "Each measure of a launched provider's health over the last 24 hours",
      {
        labelNames: ['provider_id', 'measure'],
        read: async () => {
          const views = await this.measure(
            await db.provider.findMany({ where: { dailyCap: { not: null } } }),
            24,
          );
          return views.flatMap(({ provider_id, measures }) =>
            Object.entries(measures).flatMap(([measure, value]) =>
              value === null ? [] : [[{ provider_id, measure }, value] as const],
            ),
          );
        },
      },
    );
    metrics.gauge('open_fulfillment_exceptions', "The length of the operator's queue", {
      read: () => db.legException.count({ where: { resolvedAt: null } }),
    });
    const expired = (): { lt: Date } => ({ lt: new Date(Date.now() - KEPT_DAYS * DAY_MS) });
    jobs.prune('forget-signals', (limit) =>
      db.signal.deleteMany({ where: { at: expired() }, limit }),
    );
    jobs.prune('forget-probes', (limit) =>
      db.probe.deleteMany({ where: { createdAt: expired() }, limit }),
    );
  }

  async read(caller: Caller, id: string, hours: number): Promise<HealthView | undefined> {
    const [view] = await this.measure([await findProvider(this.db, caller, id)], hours);
    return view;
  }

  async list({ tenantId }: Caller, query: HealthQuery): Promise<Page<HealthView>> {
    const rows = await this.db.provider.findMany({
      where: { tenantId, id: { lt: query.cursor } },
      ...newestFirst(query),
    });
    return toPage(await this.measure(rows, query.hours), query.limit, {
      view: (view) => view,
      position: (view) => view.provider_id,
    });
  }

  private async measure(providers: readonly Provider[], hours: number): Promise<HealthView[]> {
    const providerId = { in: providers.map(byId) };
    const sums = await this.db.signal.groupBy({
      by: ['providerId', 'kind'],
      where: { providerId, at: { gte: new Date(Date.now() - hours * HOUR_MS) } },
      _sum: { count: true, seconds: true },
    });
    const problems = await this.db.$queryRaw<{ id: string; problem: string }[]>`
      SELECT DISTINCT ON (provider_id) provider_id AS id, problem FROM calls
      WHERE provider_id = ANY (${providerId.in}::uuid[]) AND problem IS NOT NULL ORDER BY provider_id, calls.id DESC`;
    const byProvider = Map.groupBy(sums, (sum) => sum.providerId);
    return providers.map(({ id, name, stage, failingSince }) => ({
      provider_id: id,
      name,
      stage,
      failing_since: iso(failingSince),
      last_problem: problems.find((each) => each.id === id)?.problem ?? null,
      measures: measuresOf(
        (byProvider.get(id) ?? []).map(({ kind, _sum }) => ({
          kind,
          count: _sum.count ?? 0,
          seconds: _sum.seconds ?? 0,
        })),
      ),
    }));
  }
}
