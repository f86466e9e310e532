import { newId } from '@doorstep/kernel';
import { tablePaymentProcessed } from '@doorstep/messages';
import type { OutgoingRecord } from '@doorstep/messaging';
import { Api, type Deployment, ok } from '@doorstep/testing';
import type { Bench } from '../bench.js';
import { drainBesideBaseline, publishBehindGate } from '../draining.js';
import type { Run } from '../load.js';

const MEMBERS = 10_000;
const PAYMENTS = 40_000;
const POINTS_EACH = 19;

const anyMember = (): number => Math.floor(Math.random() * MEMBERS);

/** Every payment is by a member, on a bill of its own, and earns points. */
function payments(tenantId: string, member = anyMember): OutgoingRecord[] {
  return Array.from({ length: PAYMENTS }, () => {
    const [bill, now] = [newId(), new Date().toISOString()];
    const payload = {
      tableOrderId: bill,
      customerId: `c-${member()}`,
      orderPayment: { paymentAmount: `${POINTS_EACH}.99`, transactionRef: `t-${bill.slice(-12)}` },
      processedAt: now,
    };
    const { type, topic } = tablePaymentProcessed;
    const event = { event_id: newId(), event_type: type, tenant_id: tenantId, occurred_at: now };
    return { topic: topic.name, key: bill, value: JSON.stringify({ ...event, payload }) };
  });
}

/** Dine-in payments from Kafka, until each has its ledger entry and its event is on Kafka. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['loyalty']);
  const members = Array.from({ length: MEMBERS }, (_, n) => `c-${n},Member,${n}@example.com`);
  const file = ['customer_id,name,email', ...members].join('\n');
  await ok(deployment.api().post('/loyalty/accounts/import', file));

  const { ofBaseline } = await drainBesideBaseline(bench, {
    deployment,
    service: 'loyalty',
    topic: tablePaymentProcessed.topic,
    backlog: () => payments(deployment.tenant.id),
    events: PAYMENTS,
    unit: 'payments',
    count: PAYMENTS,
    // Adding up the accounts is a load of its own, so it waits until no batch is under way.
    progress: `SELECT CASE WHEN (SELECT min(id) FROM messaging.outbox) IS NULL
        AND NOT EXISTS (SELECT FROM pg_locks WHERE relation = 'programs'::regclass)
      THEN (SELECT sum(net) FROM accounts) / ${POINTS_EACH} END AS done`,
  });
  bench.check('payments consumed, of the baseline', ofBaseline, { atLeast: 0.04 });
  await redeemDuringBacklog(bench, deployment);
}

/** One member redeems again and again, straight at Loyalty, while a tenth of all payments are theirs. */
async function redeemDuringBacklog(bench: Bench, deployment: Deployment): Promise<void> {
  const api = new Api(deployment.service('loyalty').url, () =>
    deployment.principalHeader('loyalty'),
  );
  const { data } = (await ok(api.get('/loyalty/accounts?customer_id=c-0'))) as {
    data: [{ id: string }];
  };
  const path = `/loyalty/accounts/${data[0].id}`;
  await ok(api.post(`${path}/accruals`, { points: 1_000_000, reason: 'To spend' }));
  const redeemUntil = async (isOver: (count: number) => Promise<boolean>): Promise<Run> => {
    const latenciesMs: number[] = [];
    while (!(await isOver(latenciesMs.length))) {
      const startedAt = performance.now();
      await ok(api.post(`${path}/redemptions`, { points: 1, reason: 'Dessert' }));
      latenciesMs.push(performance.now() - startedAt);
    }
    console.log(`the slowest took ${Math.round(Math.max(...latenciesMs))} ms`);
    return { count: latenciesMs.length, latenciesMs };
  };
  await bench.measure('redemptions, idle', () =>
    redeemUntil((count) => Promise.resolve(count === 200)),
  );

  const pool = bench.databaseOf(deployment, 'loyalty');
  const counted = 'SELECT sum(lifetime) AS points FROM accounts';
  const earned = async (): Promise<number> =>
    Number((await pool.query<{ points: string }>(counted)).rows[0]?.points);
  const goal = (await earned()) + PAYMENTS * POINTS_EACH;
  const regular = (): number => (Math.random() < 0.1 ? 0 : anyMember());
  await publishBehindGate(
    deployment.eventLog,
    pool,
    'messaging.inbox',
    payments(deployment.tenant.id, regular),
  );
  await bench.measure('redemptions, during a backlog', () =>
    redeemUntil(async () => (await earned()) >= goal),
  );
}
