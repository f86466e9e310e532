import { newId } from '@doorstep/kernel';
import pg from 'pg';
import type { Bench, Measurement } from '../bench.js';
import { drive, LoadClient, percentile } from '../load.js';
import { driverClient } from '../proof-clients.js';

const BATCH = 100;
const LANES = 32;
const ROUNDS = 5;
/** As many as a service has. */
const CONNECTIONS = 12;
const ORDERS_FOR_A_DRIVER = 100;
/** Points are dated a millisecond apart from now on, since a wrong clock's would skip the work. */
const START_MS = Date.now();

interface Fixture {
  readonly pool: pg.Pool;
  readonly tenantId: string;
  readonly operator: LoadClient;
  readonly driver: LoadClient;
}

/** The trail beside a bare insert, and a driver's list as the table of orders grows. */
export async function run(bench: Bench): Promise<void> {
  const stack = await bench.deploy(['delivery']);
  const pool = new pg.Pool({
    connectionString: stack.service('delivery').settings.DATABASE_URL,
    max: CONNECTIONS,
  });
  const scene = {
    pool,
    tenantId: stack.tenant.id,
    operator: LoadClient.withKey(stack.url, stack.tenant.operator_key),
    driver: await driverClient(stack, 'driver-0'),
  };
  try {
    await trail(bench, scene);
    const small = await list(bench, scene, LANES, 10_000);
    const large = await list(bench, scene, 10_000, 1_000_000);
    bench.check("a driver's list at 1,000,000 orders, against 10,000", large.p50Ms / small.p50Ms, {
      atMost: 2,
    });
  } finally {
    await pool.end();
  }
}

function batchOf(number: number): { latitude: number; longitude: number; recorded_at: string }[] {
  return Array.from({ length: BATCH }, (_, at) => ({
    latitude: (39_000_000 + at) / 1e6,
    longitude: (-94_000_000 - at) / 1e6,
    recorded_at: new Date(START_MS + number * BATCH + at).toISOString(),
  }));
}

async function trail(bench: Bench, { pool, tenantId, operator, driver }: Fixture): Promise<void> {
  await operator.post('/api/v1/drivers', { id: 'driver-0', name: 'north' });
  const ids: string[] = [];
  for (let lane = 0; lane < LANES; lane++) {
    const { id } = await operator.post<{ id: string }>('/api/v1/delivery-orders', {
      order_id: newId(),
      customer: { name: 'Sample Customer', phone: '+1 555 0100' },
      destination: {
        street: '1 Example Street',
        city: 'Kansas City',
        latitude: 39.1,
        longitude: -94.5,
      },
    });
    await operator.post(`/api/v1/delivery-orders/${id}/assign`, { driver_id: 'driver-0' });
    await driver.post(`/api/v1/delivery-orders/${id}/dispatch`, {});
    ids.push(id);
  }

  await pool.query('CREATE TABLE baseline_points (LIKE trail_points INCLUDING ALL)');
  const rows = Array.from(
    { length: BATCH },
    (_, at) => `($1, $2, $3, now(), $${3 * at + 4}, $${3 * at + 5}, $${3 * at + 6})`,
  );
  const text = `INSERT INTO baseline_points (tenant_id, delivery_order_id, driver_id, received_at,
    recorded_at, latitude, longitude) VALUES ${rows.join()}`;
  let batches = 0;
  const insert = (_: number, lane: number): Promise<unknown> => {
    const points = batchOf(batches++).flatMap((point) => [
      point.recorded_at,
      Math.round(point.latitude * 1e6),
      Math.round(point.longitude * 1e6),
    ]);
    return pool.query({
      name: 'baseline',
      text,
      values: [tenantId, ids[lane], 'driver-0', ...points],
    });
  };
  let sent = 0;
  const post = (_: number, lane: number): Promise<unknown> =>
    driver.send(
      'POST',
      `/api/v1/delivery-orders/${ids[lane] ?? ''}/locations`,
      JSON.stringify({ points: batchOf(sent++) }),
    );

  await drive({ concurrency: LANES, seconds: 1 }, insert);
  await drive({ concurrency: LANES, seconds: 12 }, post);
  // Taking turns lets both meet the same disk and the same neighbours.
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const turn = { concurrency: LANES, seconds: 3 };
    const baseline = await bench.measure('bare insert of 100 points', () => drive(turn, insert));
    const ours = await bench.measure('100 points through the gateway', () => drive(turn, post));
    ratios.push(ours.perSecond / baseline.perSecond);
  }
  const kept = (await pool.query<{ count: string }>('SELECT count(*) FROM trail_points')).rows[0]
    ?.count;
  if (Number(kept) !== sent * BATCH)
    throw new Error(`Sent ${sent * BATCH} points, and ${kept ?? 0} were kept`);
  bench.check('batches of points against a bare insert, median', percentile(ratios, 50), {
    atLeast: 0.25,
  });
}

/** Adds newer orders of other drivers, so that a scan from the newest would have to pass them all. */
async function list(
  bench: Bench,
  { pool, tenantId, driver }: Fixture,
  from: number,
  to: number,
): Promise<Measurement> {
  await pool.query(
    `INSERT INTO drivers SELECT $1, 'driver-' || n, 'south', now() FROM generate_series(0, $2::int) n ON CONFLICT DO NOTHING`,
    [tenantId, to / ORDERS_FOR_A_DRIVER],
  );
  await pool.query(
    `INSERT INTO delivery_orders (id, tenant_id, order_id, version, status, driver_id, customer_name,
       customer_phone, street, city, requires_proof, past_driver_ids, issues, flagged, created_at)
     SELECT ('f' || lpad(to_hex(n), 31, '0'))::uuid, $1, lpad(n::text, 7, '0'), 4, 'delivered',
       'driver-' || n / ${ORDERS_FOR_A_DRIVER}, 'Sample Customer', '+1 555 0100', '1 Example Street',
       'Kansas City', false, '{}', '[]', false, now()
     FROM generate_series($2::int, $3::int - 1) n`,
    [tenantId, from, to],
  );
  await pool.query('ANALYZE delivery_orders');
  await pool.query('CHECKPOINT');
  const read = async (): Promise<void> => {
    for (const path of [
      'delivery-orders?driver_id=driver-0',
      'delivery-orders?status=in_transit',
      'drivers/driver-0/sync',
    ]) {
      await driver.send('GET', `/api/v1/${path}`);
    }
  };
  await drive({ concurrency: 1, seconds: 3 }, read);
  return bench.measure(`a driver's three lists, ${to.toLocaleString('en')} orders`, () =>
    drive({ concurrency: 1, seconds: 3 }, read),
  );
}
