import { waitFor } from '@doorstep/kernel';
import type { Deployment } from '@doorstep/testing';
import type pg from 'pg';
import type { Bench } from '../bench.js';
import { drive, LoadClient, percentile } from '../load.js';
import { addLoad, AT_EACH } from '../planning-load.js';

const ROUNDS = 5;
const PLANS = { warmUp: 15, round: 8 };
const READING = { concurrency: 1, seconds: 3 };
const LOCK = "hashtextextended('job:plan-trips', 0)";

/** An installation that plans only when it is told to, since this holds the planner's lock. */
class Chain {
  private constructor(
    private readonly deployment: Deployment,
    private readonly session: pg.PoolClient,
    readonly client: LoadClient,
  ) {}

  /** In `suggest` mode the whole plan is made each time, and its load stays the same. */
  static async start(bench: Bench, restaurants: number): Promise<Chain> {
    const deployment = await bench.deploy(['delivery'], { PLAN_EVERY_MS: '20' });
    const pool = bench.databaseOf(deployment, 'delivery');
    const client = LoadClient.withKey(deployment.url, deployment.tenant.operator_key);
    await client.send('PUT', '/api/v1/dispatch-policy', JSON.stringify({ mode: 'suggest' }));
    await addLoad(pool, deployment.tenant.id, restaurants);

    const isForecast = async (): Promise<boolean> => {
      const sql = 'SELECT FROM delivery_orders WHERE expected_at IS NOT NULL';
      return (
        (await pool.query(sql)).rowCount === restaurants * (AT_EACH.waiting + AT_EACH.underWay)
      );
    };
    await waitFor('a forecast for every order', isForecast, { everyMs: 250 });
    const chain = new Chain(deployment, await pool.connect(), client);
    await chain.session.query('SET statement_timeout = 0; SET idle_session_timeout = 0');
    await chain.session.query(`SELECT pg_advisory_lock(${LOCK})`);
    return chain;
  }

  async whilePlanning<T>(work: () => Promise<T>): Promise<T> {
    await this.session.query(`SELECT pg_advisory_unlock(${LOCK})`);
    return work().finally(() => this.session.query(`SELECT pg_advisory_lock(${LOCK})`));
  }

  /** The plans so far, as the service's own metric has them. */
  async plans(): Promise<{ count: number; seconds: number }> {
    const metrics = await this.deployment.metricsOf('delivery');
    const read = (part: string): number =>
      Number(new RegExp(`^doorstep_planning_seconds_${part}\\S* (\\S+)$`, 'm').exec(metrics)?.[1]);
    return { count: read('count'), seconds: read('sum') };
  }

  async meanPlanMs(atLeast: number): Promise<number> {
    const before = await this.plans();
    const isEnough = async (): Promise<boolean> =>
      (await this.plans()).count >= before.count + atLeast;
    await this.whilePlanning(() =>
      waitFor('plans', isEnough, { everyMs: 500, timeoutMs: 120_000 }),
    );
    const after = await this.plans();
    return (1000 * (after.seconds - before.seconds)) / (after.count - before.count);
  }

  release(): void {
    this.session.release(true);
  }
}

/** A plan for 500 restaurants beside one for 50, and reads while one plan follows another. */
export async function run(bench: Bench): Promise<void> {
  const small = await Chain.start(bench, 50);
  try {
    const large = await Chain.start(bench, 500);
    await compare(bench, small, large).finally(() => large.release());
  } finally {
    small.release();
  }
}

async function compare(bench: Bench, small: Chain, large: Chain): Promise<void> {
  // The same number of restaurants each, so that both are as far compiled.
  await small.meanPlanMs(10 * PLANS.warmUp);
  await large.meanPlanMs(PLANS.warmUp);
  const planRatios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [few, many] = [await small.meanPlanMs(PLANS.round), await large.meanPlanMs(PLANS.round)];
    console.log(`a plan: ${few.toFixed(1)} ms for 50 restaurants, ${many.toFixed(1)} ms for 500`);
    planRatios.push(many / few);
  }

  const read = (number: number): Promise<unknown> =>
    large.client.send('GET', `/api/v1/delivery-orders?driver_id=site-${number % 500}-driver-0`);
  await drive({ concurrency: 4, seconds: 5 }, read);
  const readRatios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const quiet = await bench.measure('reads with no planning', () => drive(READING, read));
    const before = await large.plans();
    const busy = await large.whilePlanning(() =>
      bench.measure('reads while 500 are planned', () => drive(READING, read)),
    );
    if ((await large.plans()).count === before.count) throw new Error('No plan was made meanwhile');
    // By the rate, which is the mean: a median would hide a few long stalls.
    readRatios.push(quiet.perSecond / busy.perSecond);
  }
  bench.check('a plan for 500 restaurants against 50, median', percentile(planRatios, 50), {
    atMost: 12,
  });
  bench.check(
    "a read's mean time while planning against without, median",
    percentile(readRatios, 50),
    { atMost: 3 },
  );
}
