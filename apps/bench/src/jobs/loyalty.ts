import { newId } from '@doorstep/kernel';
import { tablePaymentProcessed } from '@doorstep/messages';
import type { OutgoingRecord } from '@doorstep/messaging';
import { ok } from '@doorstep/testing';
import { drainBesideFloor } from '../draining.js';
import type { Lab } from '../lab.js';

const MEMBERS = 10_000;
const PAYMENTS = 40_000;
const POINTS_EACH = 19;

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

/** Dine-in payments from Kafka, until each has its ledger entry and its event is on Kafka. */
export async function run(lab: Lab): Promise<void> {
  const deployment = await lab.deploy(['loyalty']);
  const members = Array.from({ length: MEMBERS }, (_, n) => `c-${n},Member,${n}@example.com`);
  const file = ['customer_id,name,email', ...members].join('\n');
  await ok(deployment.api().post('/loyalty/accounts/import', file));

  const { ofFloor } = await drainBesideFloor(lab, {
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
  lab.hold('payments consumed, of the floor', ofFloor, { atLeast: 0.25 });
}
