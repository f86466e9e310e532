import { waitFor } from '@doorstep/kernel';
import pg from 'pg';
import type { Bench } from '../bench.js';
import { percentile } from '../load.js';
import { MenuChain } from '../menu-chain.js';

const WARM_UP_ROUNDS = 2;
const ROUNDS = 11;

/** A release of 300 items, from the request until Kafka has all that it caused. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['menu-management']);
  const database = new pg.Client(deployment.service('menu-management').settings.DATABASE_URL);
  await database.connect();
  const isRelayed = async (): Promise<boolean> =>
    (await database.query('SELECT FROM messaging.outbox LIMIT 1')).rowCount === 0;
  const relayed = (): Promise<boolean> => waitFor('the relay', isRelayed, { everyMs: 2 });

  const chains: { locations: number; chain: MenuChain; timesMs: number[] }[] = [];
  for (const locations of [500, 5000]) {
    chains.push({ locations, chain: await MenuChain.create(deployment, locations), timesMs: [] });
  }
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const { chain, timesMs } of chains) {
      const release = await chain.prepareRelease();
      await relayed();
      const startedAt = performance.now();
      await chain.client.post(`${release}/publish`, {});
      await relayed();
      if (round >= 0) timesMs.push(performance.now() - startedAt);
    }
  }
  await database.end();

  const [few = NaN, many = NaN] = chains.map(({ locations, timesMs }) => {
    const median = percentile(timesMs, 50);
    console.log(`publish to ${locations} locations: median ${median.toFixed(1)} ms of ${ROUNDS}`);
    return median;
  });
  bench.check('time to publish, 5,000 locations over 500', many / few, { atMost: 2 });
}
