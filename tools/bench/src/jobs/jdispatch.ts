import { readFileSync, writeFileSync } from 'node:fs';
import { waitFor } from '@doorstep/kernel';
import {
  asXml,
  type Deployment,
  type Members,
  SAMPLE_CUSTOMER,
  SAMPLE_DRIVER,
  sampleDelivery,
  sellerDocument,
} from '@doorstep/testing';
import pg from 'pg';
import type { Bench } from '../bench.js';
import { LoadClient, percentile } from '../load.js';

const SIZES = [100, 300, 1000];
const ROUNDS = 3;
const Items = Array.from({ length: 5 }, (_, line) => ({
  LineCode: 'ABC',
  PartNumber: `P${line}`,
  Qty: 2,
  Price: '6.25',
  Discount: 0,
  Extend: '12.50',
}));

function megabytesOf(pid: number | undefined, field: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return (Number(RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
}

let invoices = 0;

async function send(deployment: Deployment, type: string, content: Members): Promise<number> {
  const body = asXml(sellerDocument(type, content, deployment.tenant.operator_key));
  const startedAt = performance.now();
  await new LoadClient(deployment.url).send('POST', '/api/v1/jdispatch', body);
  return performance.now() - startedAt;
}

function dispatch(deployment: Deployment, DeliveryCount: number): Promise<number> {
  const Delivery = Array.from({ length: DeliveryCount }, () =>
    sampleDelivery(String(++invoices), { Items }),
  );
  return send(deployment, 'deliveryDispatch', { DeliveryCount, Delivery });
}

/** XML batches of five-line invoices through the gateway. Memory is read from Linux's /proc. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['delivery']);
  const database = new pg.Client(deployment.service('delivery').settings.DATABASE_URL);
  await database.connect();
  const relayed = (): Promise<boolean> =>
    waitFor(
      'the relay',
      async () => !(await database.query('SELECT FROM messaging.outbox LIMIT 1')).rowCount,
    );
  await send(deployment, 'jdDriver', { Driver: SAMPLE_DRIVER });
  await send(deployment, 'jdCustomer', { BranchID: '01', Customer: SAMPLE_CUSTOMER });

  // A process keeps the memory that it has once needed, so each size gets a new one.
  const growth: number[] = [];
  for (const size of SIZES) {
    await deployment.restart('delivery');
    await dispatch(deployment, 1);
    const { pid } = deployment.service('delivery').process;
    writeFileSync(`/proc/${pid}/clear_refs`, '5');
    const before = megabytesOf(pid, 'VmRSS');
    await dispatch(deployment, size);
    growth.push(megabytesOf(pid, 'VmHWM') - before);
    await relayed();
  }

  const times = SIZES.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, size] of SIZES.entries()) {
      times[at]?.push(await dispatch(deployment, size));
      await relayed();
    }
  }
  await database.end();

  const medians = times.map((each) => percentile(each, 50));
  for (const [at, size] of SIZES.entries()) {
    console.log(
      `${size} invoices: median ${medians[at]?.toFixed(0)} ms, peak memory +${growth[at]?.toFixed(1)} MB`,
    );
  }
  const tenfold = (values: number[]): number => (values.at(-1) ?? NaN) / (values[0] ?? NaN);
  bench.check('time, 1,000 invoices over 100', tenfold(medians), { atMost: 12 });
  bench.check('memory, 1,000 invoices over 100', tenfold(growth), { atMost: 12 });
}
