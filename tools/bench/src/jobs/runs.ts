import { createHash } from 'node:crypto';
import type { Bench } from '../bench.js';
import { LoadClient, percentile } from '../load.js';

const [RUNS, STOPS] = [20, 100];

interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

/** Spread evenly over a town of about 11 km by 11, the same in every run of the benchmark. */
function placeOf(seed: string): Place {
  const bytes = createHash('sha256').update(seed).digest();
  return {
    latitude: 47 + bytes.readUInt16BE(0) / 655_360,
    longitude: 8 + bytes.readUInt16BE(2) / 446_955,
  };
}

/** Flat, which across a town is as good as a great circle, and owes nothing to the service. */
function apart(a: Place, b: Place): number {
  return Math.hypot(
    a.latitude - b.latitude,
    (a.longitude - b.longitude) * Math.cos((47.05 * Math.PI) / 180),
  );
}

function lengthOf(path: readonly Place[]): number {
  return path.reduce((sum, place, at) => sum + apart(path[at - 1] ?? place, place), 0);
}

function nearestNeighbour(here: Place, left: readonly Place[]): Place[] {
  const [next, ...rest] = left.toSorted((a, b) => apart(here, a) - apart(here, b));
  return next ? [here, ...nearestNeighbour(next, rest)] : [here];
}

/** Orders runs through the gateway, from a depot, while another client reads a driver. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['delivery']);
  const client = new LoadClient(deployment.url, {
    authorization: `Bearer ${deployment.tenant.operator_key}`,
  });
  await client.post('/api/v1/drivers', { id: 'north', name: 'north' });
  const timeRead = async (): Promise<number> => {
    const startedAt = performance.now();
    await client.send('GET', '/api/v1/drivers/north');
    return performance.now() - startedAt;
  };

  const runs: { id: string; places: Place[] }[] = [];
  for (let number = 0; number < RUNS; number++) {
    const places = Array.from({ length: STOPS }, (_, at) => placeOf(`${number}/${at}`));
    const orders = await Promise.all(
      places.map((place, at) =>
        client.post<{ id: string }>('/api/v1/delivery-orders', {
          order_id: `${number}/${at}`,
          customer: { name: 'Sample Customer', phone: '555 0100' },
          destination: { street: '1 Example Street', city: 'Bern', ...place },
        }),
      ),
    );
    const body = { driver_id: 'north', delivery_order_ids: orders.map(({ id }) => id) };
    runs.push({ id: (await client.post<{ id: string }>('/api/v1/runs', body)).id, places });
  }
  const idleMs: number[] = [];
  while (idleMs.length < 500) idleMs.push(await timeRead());

  const [timesMs, busyMs, savings]: [number[], number[], number[]] = [[], [], []];
  for (const [number, { id, places }] of runs.entries()) {
    const [start, returns, startedAt] = [
      placeOf(`depot ${number}`),
      number % 2 === 0,
      performance.now(),
    ];
    const ordering = client
      .post<{ stops: Place[] }>(`/api/v1/runs/${id}/optimize`, { start, return_to_start: returns })
      .finally(() => timesMs.push(performance.now() - startedAt));
    while (timesMs.length === number) busyMs.push(await timeRead());
    const back = returns ? [start] : [];
    const found = lengthOf([start, ...(await ordering).stops, ...back]);
    savings.push(1 - found / lengthOf([...nearestNeighbour(start, places), ...back]));
  }

  const spread = (values: number[]): string =>
    [50, 99, 100].map((rank) => `p${rank} ${percentile(values, rank).toFixed(1)} ms`).join(', ');
  console.log(`ordering ${STOPS} stops: ${spread(timesMs)}`);
  console.log(
    `a read by itself: ${spread(idleMs)}\n${busyMs.length} reads meanwhile: ${spread(busyMs)}`,
  );
  bench.check('the slowest ordering, in ms', percentile(timesMs, 100), { atMost: 1000 });
  bench.check('reads answered during each ordering', busyMs.length / RUNS, { atLeast: 10 });
  const mean = savings.reduce((sum, saving) => sum + saving) / RUNS;
  bench.check('percent shorter than nearest-neighbour', 100 * mean, { atLeast: 12 });
}
