import { type Caller, type Page, toPage } from '@doorstep/service';
import { type CsvValue, streamCsv } from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { Prisma, type Trip } from '../generated/client.js';
import {
  type ExtractQuery,
  type FigureQuery,
  type FigureView,
  figureView,
  type Grouping,
  type TripFilter,
} from './schemas.js';

const BATCH = 2000;
const FIGURE_COLUMNS = figureView.keyof().options;

const seconds = (ms: number | null): number | null => ms && Math.round(ms / 1000);

const TRIP_COLUMNS: Readonly<Record<string, (trip: Trip) => CsvValue>> = {
  delivery_order_id: (trip) => trip.deliveryOrderId,
  order_id: (trip) => trip.orderId,
  driver_id: (trip) => trip.driverId,
  customer_id: (trip) => trip.customerId,
  branch_id: (trip) => trip.branchId,
  status: (trip) => (trip.delivered ? 'delivered' : 'failed'),
  ordered_at: (trip) => trip.orderedAt.toISOString(),
  dispatched_at: (trip) => trip.dispatchedAt?.toISOString() ?? null,
  ended_at: (trip) => trip.endedAt.toISOString(),
  processing_seconds: (trip) => seconds(trip.processingMs),
  delivery_seconds: (trip) => seconds(trip.deliveryMs),
  short_lines: (trip) => trip.shortLines,
};

function keyOf(by: Grouping, timeZone: string): Prisma.Sql {
  if (by === 'day')
    return Prisma.sql`to_char(ended_at AT TIME ZONE ${timeZone}::text, 'YYYY-MM-DD')`;
  return Prisma.raw(`coalesce(${by}_id, '')`);
}

@Injectable()
export class Figures {
  constructor(private readonly db: Database) {}

  async list({ tenantId, timeZone }: Caller, query: FigureQuery): Promise<Page<FigureView>> {
    const { from = null, to = null, cursor = null } = query;
    const {
      driver_id: driver = null,
      customer_id: customer = null,
      branch_id: branch = null,
    } = query;
    // A driver carries several orders at once, so their spans are merged before they are added up.
    const rows = await this.db.$queryRaw<FigureView[]>`
      WITH chosen AS (
        SELECT * FROM (SELECT ${keyOf(query.by, timeZone)} AS key, * FROM trips) AS keyed
        WHERE tenant_id = ${tenantId}::uuid
          AND ended_at >= coalesce(${from}::timestamptz, '-infinity')
          AND ended_at < coalesce(${to}::timestamptz, 'infinity')
          AND (${driver}::text IS NULL OR driver_id = ${driver})
          AND (${customer}::text IS NULL OR customer_id = ${customer})
          AND (${branch}::text IS NULL OR branch_id = ${branch})
          AND (${cursor}::text IS NULL OR key > ${cursor})
      ), road AS (
        SELECT key, extract(epoch FROM sum(upper(span) - lower(span))) AS seconds FROM (
          SELECT key, unnest(range_agg(tstzrange(dispatched_at, ended_at))) AS span
          FROM chosen WHERE dispatched_at < ended_at GROUP BY key, driver_id
        ) AS spans GROUP BY key
      )
      SELECT nullif(key, '') AS key,
        count(*) FILTER (WHERE delivered)::int AS delivered,
        count(*) FILTER (WHERE NOT delivered)::int AS failed,
        count(*) FILTER (WHERE short_lines > 0)::int AS short,
        round(avg(processing_ms) / 1000) AS mean_processing_seconds,
        round(percentile_cont(0.5) WITHIN GROUP (ORDER BY processing_ms) / 1000) AS median_processing_seconds,
        round(avg(delivery_ms) / 1000) AS mean_delivery_seconds,
        round(percentile_cont(0.5) WITHIN GROUP (ORDER BY delivery_ms) / 1000) AS median_delivery_seconds,
        round(percentile_cont(0.9) WITHIN GROUP (ORDER BY delivery_ms) / 1000) AS p90_delivery_seconds,
        round(coalesce(seconds, 0))::float8 AS road_seconds,
        round(count(*) FILTER (WHERE delivery_ms > 0) * 3600 / seconds, 2)::float8 AS deliveries_per_hour
      FROM chosen LEFT JOIN road USING (key)
      GROUP BY chosen.key, seconds ORDER BY chosen.key LIMIT ${query.limit + 1}`;
    return toPage(rows, query.limit, {
      view: (row) => row,
      position: (row) => `>${row.key ?? ''}`,
    });
  }

  extract(caller: Caller, { by, ...filter }: ExtractQuery): AsyncGenerator<string> {
    if (by === undefined) return streamCsv(Object.keys(TRIP_COLUMNS), this.trips(caller, filter));
    return streamCsv(
      [by, ...FIGURE_COLUMNS.slice(1)],
      this.groups(caller, { ...filter, by, limit: BATCH }),
    );
  }

  private async *groups(caller: Caller, query: FigureQuery): AsyncGenerator<CsvValue[][]> {
    for (let cursor: string | undefined; ;) {
      const page = await this.list(caller, { ...query, cursor });
      yield page.data.map((row) => FIGURE_COLUMNS.map((column) => row[column]));
      if (page.next_cursor === null) return;
      cursor = page.data.at(-1)?.key ?? '';
    }
  }

  private async *trips({ tenantId }: Caller, filter: TripFilter): AsyncGenerator<CsvValue[][]> {
    const cells = Object.values(TRIP_COLUMNS);
    for (let last: Trip | undefined; ;) {
      const trips: Trip[] = await this.db.trip.findMany({
        where: {
          tenantId,
          driverId: filter.driver_id,
          customerId: filter.customer_id,
          branchId: filter.branch_id,
          endedAt: { gte: last?.endedAt ?? filter.from, lt: filter.to },
          NOT: last && { endedAt: last.endedAt, deliveryOrderId: { lte: last.deliveryOrderId } },
        },
        orderBy: [{ endedAt: 'asc' }, { deliveryOrderId: 'asc' }],
        take: BATCH,
      });
      yield trips.map((trip) => cells.map((cell) => cell(trip)));
      if (trips.length < BATCH) return;
      last = trips.at(-1);
    }
  }
}
