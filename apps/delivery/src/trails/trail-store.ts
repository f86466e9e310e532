// Points are the hot path: one prepared read of the order, and one statement for the batch.
import type { Plan } from '@doorstep/messaging';
import type pg from 'pg';
import type { Db } from '../database.js';
import { type DeliveryOrder as Row, Prisma } from '../generated/client.js';
import type { DeliveryOrder, Step, TrailPoint } from '../orders/domain/delivery-order.js';

export const MICRODEGREES = 1e6;

const INSERT_POINTS = `
  INSERT INTO trail_points
    (delivery_order_id, tenant_id, driver_id, received_at, recorded_at, latitude, longitude)
  SELECT $1::uuid, $2::uuid, $3::text, now(), to_timestamp(ms / 1000::float8), latitude, longitude
  FROM unnest($4::float8[], $5::int[], $6::int[]) AS point (ms, latitude, longitude)`;

function pointValues(order: DeliveryOrder, points: readonly TrailPoint[]): unknown[] {
  // Written as array literals, which spares the driver quoting each number.
  const column = (read: (point: TrailPoint) => number): string => `{${points.map(read).join()}}`;
  return [
    order.id,
    order.tenantId,
    points[0]?.driverId,
    column((point) => point.recordedAt.getTime()),
    column((point) => Math.round(point.latitude * MICRODEGREES)),
    column((point) => Math.round(point.longitude * MICRODEGREES)),
  ];
}

export async function insertPoints(
  db: Db,
  order: DeliveryOrder,
  points: readonly TrailPoint[],
): Promise<void> {
  for (const own of Map.groupBy(points, (point) => point.driverId).values()) {
    await db.$executeRawUnsafe(
      `${INSERT_POINTS} ON CONFLICT DO NOTHING`,
      ...pointValues(order, own),
    );
  }
}

const COLUMNS = Object.keys(Prisma.DeliveryOrderScalarFieldEnum)
  .map(
    (field) => `${field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)} AS "${field}"`,
  )
  .join();

export async function readOrderRow(
  pool: pg.Pool,
  tenantId: string,
  id: string,
): Promise<Row | null> {
  const { rows } = await pool.query<Omit<Row, 'tipCents'> & { tipCents: string | null }>({
    name: 'order',
    text: `SELECT ${COLUMNS} FROM delivery_orders WHERE id = $1 AND tenant_id = $2`,
    values: [id, tenantId],
  });
  const [row] = rows;
  return row ? { ...row, tipCents: row.tipCents === null ? null : BigInt(row.tipCents) } : null;
}

// A position leaves the version alone, so that batches which race do not make each other start
// over. The statement therefore keeps the newer position and the older arrival by itself.
const SAVE_BATCH = `change AS (
  UPDATE delivery_orders SET arrived_at = least(arrived_at, $8),
    (last_seen_at, last_latitude, last_longitude) = (
      SELECT * FROM (
        VALUES (last_seen_at, last_latitude, last_longitude), ($9::timestamptz, $10::float8, $11::float8)
      ) AS seen ORDER BY 1 DESC NULLS LAST, 2 DESC, 3 DESC LIMIT 1)
  WHERE id = $1 AND tenant_id = $2 AND version = $7 RETURNING id
), points AS (${INSERT_POINTS} WHERE EXISTS (SELECT FROM change) ON CONFLICT DO NOTHING)`;

/** Saves one driver's points, and what they did to the position and the time of arrival. */
export function saveBatch({ order, points = [] }: Step): Pick<Plan<never>, 'sql' | 'values'> {
  const position = [order.lastSeenAt?.toISOString(), order.lastLatitude, order.lastLongitude];
  const progress = [order.version, order.arrivedAt?.toISOString(), ...position];
  return { sql: SAVE_BATCH, values: [...pointValues(order, points), ...progress] };
}
