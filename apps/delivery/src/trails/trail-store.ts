// Points are the hot path: one prepared read of the order, and one statement for the batch.
import type { Plan } from '@doorstep/messaging';
import type pg from 'pg';
import type { Db } from '../database.js';
import { type DeliveryOrder as Row, Prisma } from '../generated/client.js';
import type { DeliveryOrder, Step, TrailPoint } from '../orders/domain/delivery-order.js';

const MICRODEGREES = 1e6;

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

export async function loadTrail(db: Db, { id, tenantId }: DeliveryOrder): Promise<TrailPoint[]> {
  const rows = await db.trailPoint.findMany({
    where: { deliveryOrderId: id, tenantId },
    omit: { deliveryOrderId: true, tenantId: true },
  });
  return rows.map(inDegrees);
}

export function inDegrees(row: TrailPoint): TrailPoint {
  return { ...row, latitude: row.latitude / MICRODEGREES, longitude: row.longitude / MICRODEGREES };
}

const COLUMNS = Object.keys(Prisma.DeliveryOrderScalarFieldEnum)
  .map(
    (field) => `${field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)} AS "${field}"`,
  )
  .join();

type Amount = 'tipCents' | 'total' | 'amountDue' | 'deliveryFee' | 'amountPaid';

export async function readOrderRow(
  pool: pg.Pool,
  tenantId: string,
  id: string,
): Promise<Row | null> {
  const { rows } = await pool.query<Omit<Row, Amount> & Record<Amount, string | null>>({
    name: 'order',
    text: `SELECT ${COLUMNS} FROM delivery_orders WHERE id = $1 AND tenant_id = $2`,
    values: [id, tenantId],
  });
  const [row] = rows;
  if (!row) return null;
  const amount = (name: Amount): bigint | null => (row[name] === null ? null : BigInt(row[name]));
  return {
    ...row,
    tipCents: amount('tipCents'),
    total: amount('total'),
    amountDue: amount('amountDue'),
    deliveryFee: amount('deliveryFee'),
    amountPaid: amount('amountPaid'),
  };
}

// A position leaves the version alone. A batch was judged against the position before it, so it is
// saved only if that still stands.
const SAVE_BATCH = `change AS (
  UPDATE delivery_orders SET last_seen_at = $12, last_latitude = $13, last_longitude = $14
  WHERE id = $1 AND tenant_id = $2 AND version = $7
    AND (last_seen_at, last_latitude, last_longitude, has_jumps)
      IS NOT DISTINCT FROM ($8::timestamptz, $9::float8, $10::float8, $11::bool) RETURNING id
), points AS (${INSERT_POINTS} WHERE EXISTS (SELECT FROM change) ON CONFLICT DO NOTHING)`;

/** Saves one driver's points, and what they did to the position. */
export function saveBatch(
  before: DeliveryOrder,
  { order, points = [] }: Step,
): Pick<Plan<never>, 'sql' | 'values'> {
  const positionOf = (of: DeliveryOrder): unknown[] => [
    of.lastSeenAt?.toISOString(),
    of.lastLatitude,
    of.lastLongitude,
  ];
  const guard = [before.version, ...positionOf(before), before.hasJumps];
  return {
    sql: SAVE_BATCH,
    values: [...pointValues(order, points), ...guard, ...positionOf(order)],
  };
}
