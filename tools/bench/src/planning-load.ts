// A chain in mid-rush, written straight into Delivery's tables. Its restaurants come in towns of five.
import { hash } from 'node:crypto';
import { MINUTE_MS, newId, type Position } from '@doorstep/kernel';
import type pg from 'pg';

export const AT_EACH = { waiting: 6, underWay: 4, drivers: 4 };
const TOWN = 5;

type Row = Record<string, unknown>;

const inMinutes = (minutes: number): Date => new Date(Date.now() + minutes * MINUTE_MS);

/** Within about 3 km, and the same in every run. */
function near({ latitude, longitude }: Position, seed: string): Position {
  const bytes = hash('sha256', seed, 'buffer');
  return {
    latitude: latitude + bytes.readInt16BE(0) / 1.2e6,
    longitude: longitude + bytes.readInt16BE(2) / 0.9e6,
  };
}

function rowsOf(
  site: number,
): Record<'restaurants' | 'drivers' | 'shifts' | 'delivery_orders', Row[]> {
  const town = Math.floor(site / TOWN);
  const [id, neighbour] = [`site-${site}`, `site-${town * TOWN + ((site + 1) % TOWN)}`];
  const position = near({ latitude: 35 + town / 10, longitude: -94.5 }, id);
  const street = { street: '1 Example Street', city: 'Sample' };
  const address = { ...street, ...position, region: null, postal_code: null, instructions: null };
  const restaurant = { name: id, phone: null, phone_dialable: null, address };
  const driverIds = Array.from({ length: AT_EACH.drivers }, (_, at) => `${id}-driver-${at}`);

  const orderOf = (at: number): Row => ({
    id: newId(),
    order_id: `${id}-${at}`,
    version: 1,
    location_id: id,
    restaurant,
    customer_name: 'Sample Customer',
    customer_phone: '+1 555 0100',
    ...street,
    ...near(position, `${id}-${at}`),
    requires_proof: false,
    past_driver_ids: [],
    issues: [],
    flagged: false,
    created_at: inMinutes(-10),
    promised_at: inMinutes(30 + 2 * at),
    // Two of the drivers are out, with two orders each.
    ...(at < AT_EACH.underWay
      ? {
          status: 'in_transit',
          driver_id: driverIds[at % 2],
          ready_at: inMinutes(-3),
          assigned_at: inMinutes(-5),
          dispatched_at: inMinutes(-2),
        }
      : {
          status: 'pending',
          driver_id: null,
          ready_at: inMinutes(2 * (at - AT_EACH.underWay)),
          assigned_at: null,
          dispatched_at: null,
        }),
  });
  return {
    restaurants: [
      { id, details: restaurant, time_zone: 'UTC', changed_at: inMinutes(-60), ...position },
    ],
    drivers: driverIds.map((each) => ({ id: each, name: each, created_at: inMinutes(-60) })),
    shifts: driverIds.map((driver_id, at) => ({
      id: newId(),
      driver_id,
      location_ids: at === AT_EACH.drivers - 1 ? [id, neighbour] : [id],
      starts_at: inMinutes(-60),
      seen_at: inMinutes(0),
      ...near(position, driver_id),
    })),
    delivery_orders: Array.from({ length: AT_EACH.underWay + AT_EACH.waiting }, (_, at) =>
      orderOf(at),
    ),
  };
}

export async function addLoad(pool: pg.Pool, tenantId: string, restaurants: number): Promise<void> {
  const sites = Array.from({ length: restaurants }, (_, site) => rowsOf(site));
  for (const table of ['restaurants', 'drivers', 'shifts', 'delivery_orders'] as const) {
    const rows = sites.flatMap((site) => site[table]);
    const columns = Object.keys(rows[0] ?? {}).join();
    await pool.query(
      `INSERT INTO ${table} (tenant_id, ${columns})
       SELECT $1, ${columns} FROM json_populate_recordset(null::${table}, $2)`,
      [tenantId, JSON.stringify(rows)],
    );
  }
  await pool.query('ANALYZE');
}
