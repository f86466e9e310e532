import { newId, waitFor } from '@doorstep/kernel';
import { tablePaymentProcessed } from '@doorstep/messages';
import { type EventLog, openPool, type OutgoingRecord, withConnection } from '@doorstep/messaging';
import { createDatabase, createEventLog, ok } from '@doorstep/testing';
import type pg from 'pg';
import type { Lab } from '../lab.js';
import { percentile } from '../load.js';

const MEMBERS = 10_000;
const PAYMENTS = 40_000;
const ROUNDS = 3;
const POINTS_EACH = 19;

interface Consumer {
  readonly name: string;
  readonly log: EventLog;
  readonly pool: pg.Pool;
  /** A table that it cannot go on without. */
  readonly table: string;
  /** Cheap, since it is polled. Selects `done` once `$1` payments are dealt with. */
  readonly progress: string;
  /** About a hundredth of a round, so that polling neither blurs the time nor adds to the load. */
  readonly pollMs: number;
}

/** Every payment is by a member, on a bill of its own, and earns points. */
function payments(tenantId: string): OutgoingRecord[] {
  return Array.from({ length: PAYMENTS }, () => {
    const [bill, now] = [newId(), new Date().toISOString()];
    const payload = {
      tableOrderId: bill,
      customerId: `c-${Math.floor(Math.random() * MEMBERS)}`,
      orderPayment: { paymentAmount: `${POINTS_EACH}.99`, transactionRef: `t-${bill.slice(-12)}` },
      processedAt: now,
    };
    const { type, topic } = tablePaymentProcessed;
    const event = { event_id: newId(), event_type: type, tenant_id: tenantId, occurred_at: now };
    return { topic: topic.name, key: bill, value: JSON.stringify({ ...event, payload }) };
  });
}

/** Holds the consumer back while a backlog is published, so that publishing is not timed. */
async function drain(
  lab: Lab,
  { name, log, pool, table, progress, pollMs }: Consumer,
  backlog: readonly OutgoingRecord[],
  round: number,
): Promise<number> {
  await withConnection(pool, async (client) => {
    await client.query(`BEGIN; LOCK TABLE ${table}`);
    await log.publish(backlog);
    await client.query('COMMIT');
  });
  const isDone = async (): Promise<boolean | undefined> =>
    (await pool.query<{ done: boolean }>(progress, [PAYMENTS * (round + 1)])).rows[0]?.done;
  const { perSecond } = await lab.measure(`${name}, ${round || 'warm-up'}`, async () => {
    await waitFor(name, isDone, { everyMs: pollMs, timeoutMs: 120_000 });
    return { count: PAYMENTS };
  });
  return perSecond;
}

/** Dine-in payments from Kafka, until each has its ledger entry and its event is on Kafka. */
export async function run(lab: Lab): Promise<void> {
  const deployment = await lab.deploy(['loyalty']);
  const members = Array.from({ length: MEMBERS }, (_, n) => `c-${n},Member,${n}@example.com`);
  const file = ['customer_id,name,email', ...members].join('\n');
  await ok(deployment.api().post('/loyalty/accounts/import', file));
  // The gateway consumes Loyalty's events in its turn, and would share the cores with one side only.
  await deployment.service('gateway').process.stop();

  const [floorLog, DATABASE_URL] = [await createEventLog('kafka'), await createDatabase()];
  await lab.startFloor('row-for-each', { ...floorLog.settings, DATABASE_URL });
  const floor: Consumer = {
    name: 'floor',
    log: await floorLog.open(),
    pool: openPool(DATABASE_URL),
    table: 'payments',
    pollMs: 10,
    progress: `SELECT CASE WHEN (SELECT max(id) FROM payments) >= $1
      THEN (SELECT count(*) FROM payments) = $1 END AS done`,
  };
  const loyalty: Consumer = {
    name: 'loyalty',
    log: await deployment.eventLog.open(),
    pool: openPool(deployment.service('loyalty').settings.DATABASE_URL ?? ''),
    table: 'messaging.inbox',
    pollMs: 100,
    progress: `SELECT CASE WHEN (SELECT min(id) FROM messaging.outbox) IS NULL
      THEN (SELECT sum(net) FROM accounts) = $1::bigint * ${POINTS_EACH} END AS done`,
  };

  const ratios: number[] = [];
  try {
    for (let round = 0; round <= ROUNDS; round++) {
      const backlog = payments(deployment.tenant.id);
      const bare = await drain(lab, floor, backlog, round);
      const ours = await drain(lab, loyalty, backlog, round);
      if (round > 0) ratios.push(ours / bare);
    }
  } finally {
    await Promise.all([floor, loyalty].flatMap(({ log, pool }) => [log.close(), pool.end()]));
  }
  console.log(`ratios: ${ratios.map((ratio) => ratio.toFixed(3)).join(', ')}`);
  lab.hold('payments consumed, of the floor', percentile(ratios, 50), { atLeast: 0.25 });
}
