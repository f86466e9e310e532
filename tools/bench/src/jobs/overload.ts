import { pause, randomHex } from '@doorstep/kernel';
import { type Deployment, HOME, PERSON } from '@doorstep/testing';
import { Pool } from 'undici';
import type { Bench, Measurement } from '../bench.js';
import { type FixedRateRun, runAtFixedRate, type Verdict } from '../fixed-rate.js';
import { drive, percentile } from '../load.js';

/** Enough to keep every part busy, and too few to be refused. */
const AT_CAPACITY = { concurrency: 192, seconds: 3 };
const MOST_WARM_UPS = 7;
const OVERLOAD_SECONDS = 15;
/** As long as Retry-After asks for, and as long again. */
const BREATH_MS = 2000;

/** One that the gateway limits, and one that a service and its database do. */
const JOBS = [
  { name: 'sessions', path: '/sessions', body: { customer_id: 'customer-1' } },
  { name: 'orders', path: '/delivery-orders', body: { customer: PERSON, destination: HOME } },
];

function callerOf(
  pool: Pool,
  { tenant }: Deployment,
  { path, body }: (typeof JOBS)[number],
): () => Promise<Verdict> {
  return async () => {
    const id = randomHex(12);
    const answer = await pool.request({
      method: 'POST',
      path: `/api/v1${path}`,
      headers: {
        authorization: `Bearer ${tenant.operator_key}`,
        'content-type': 'application/json',
        'idempotency-key': id,
      },
      body: JSON.stringify({ ...body, order_id: id }),
    });
    const [{ statusCode, headers }, text] = [answer, await answer.body.text()];
    if (statusCode < 300) return 'done';
    if ([429, 503].includes(statusCode) && Number(headers['retry-after']) > 0) return 'refused';
    throw new Error(`${statusCode}: ${text}`);
  };
}

/** Goes on until two rounds in a row set no record. A cold system carries half of what a warm one does. */
async function warmUp(call: () => Promise<Verdict>): Promise<void> {
  const counts: number[] = [];
  const isRising = (): boolean =>
    Math.max(...counts.slice(-2)) > 1.1 * Math.max(0, ...counts.slice(0, -2));
  do counts.push((await drive(AT_CAPACITY, call)).count);
  while (isRising() && counts.length < MOST_WARM_UPS);
}

/** Finds what the system can carry, offers it twice that, and sees how it is afterwards. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['delivery', 'proximity', 'anchoring']);
  for (const job of JOBS) {
    const pool = new Pool(deployment.url, { headersTimeout: 30_000 });
    await overload(bench, deployment, job.name, callerOf(pool, deployment, job));
    await pool.close();
  }
}

async function overload(
  bench: Bench,
  deployment: Deployment,
  name: string,
  call: () => Promise<Verdict>,
): Promise<void> {
  const offer = async (
    label: string,
    perSecond: number,
    seconds: number,
  ): Promise<Measurement & FixedRateRun> => {
    const arriving = runAtFixedRate({ perSecond, seconds }, call);
    return { ...(await bench.measure(`${name}, ${label}`, () => arriving)), ...(await arriving) };
  };

  await warmUp(call);
  const { perSecond: capacity } = await bench.measure(`${name}, capacity`, () =>
    drive({ ...AT_CAPACITY, seconds: 5 }, call),
  );
  await pause(BREATH_MS);
  const before = await offer('a quarter of it', capacity / 4, 3);
  const flood = await offer('twice it', 2 * capacity, OVERLOAD_SECONDS);
  await pause(BREATH_MS);
  const after = await offer('a quarter again', capacity / 4, 3);

  const { refusalsMs, failures } = flood;
  const refusalMs = percentile(refusalsMs, 50).toFixed(0);
  console.log(`${flood.count} were done, and ${refusalsMs.length} refused in p50 ${refusalMs} ms`);
  for (const failure of new Set(failures)) console.log(`failed: ${failure}`);
  const services = new Set<string>(deployment.services.keys());
  const peaks = flood.usage.filter((each) => services.has(each.name)).map((u) => u.peakMegabytes);

  bench.check(`${name}: offered, over capacity`, flood.offeredPerSecond / capacity, {
    atLeast: 1.95,
  });
  bench.check(`${name}: 429 or 503 with Retry-After`, refusalsMs.length, { atLeast: 1 });
  bench.check(`${name}: neither that nor a success`, failures.length, { atMost: 0 });
  bench.check(`${name}: MB of the largest service`, Math.max(...peaks), { atMost: 300 });
  const unserved = after.refusalsMs.length + after.failures.length;
  bench.check(`${name}: not served afterwards`, unserved, { atMost: 0 });
  bench.check(`${name}: median latency, after over before`, after.p50Ms / before.p50Ms, {
    atMost: 2,
  });
}
