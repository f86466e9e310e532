import { hash } from 'node:crypto';
import { newId } from '@doorstep/kernel';
import { challengeIssued, proofVerified, sessionOpened } from '@doorstep/messages';
import type { OutgoingRecord } from '@doorstep/messaging';
import { untilAnchored } from '../backlog.js';
import type { Bench } from '../bench.js';
import { drainBesideBaseline } from '../draining.js';
import { ENTRIES_FOR_A_PROOF, EVENTS_FOR_A_PROOF } from '../proof-clients.js';

const PROOFS = 15_000;
const TARGET = { perSecond: 10_000, ofBaseline: 1 / 3 };

/** The three events of one proof, as Proximity publishes them. */
function eventsOfProof(tenant_id: string): OutgoingRecord[] {
  const [session_id, now] = [newId(), new Date()];
  const [at, dp_id] = [now.toISOString(), 'driver-0'];
  const order = { session_id, order_id: `order-${session_id.slice(-12)}`, customer_id: 'c-1' };
  const proof = { proof_event_id: newId(), record_hash: hash('sha256', session_id), dp_id };
  return [
    sessionOpened.of({ ...order, token_type: 'BLE', rotating: false, expires_at: at }, now),
    challengeIssued.of({ session_id, dp_id, expires_at: at }, now),
    proofVerified.of({ ...order, ...proof, signed_at: at, received_at: at, offline: false }, now),
  ].map(({ topic, key, type: event_type, version: schema_version, payload }) => {
    const event_id = newId();
    const cause = { correlation_id: newId(), idempotency_key: event_id, occurred_at: at };
    const actor = { role: 'driver', id: tenant_id };
    const event = { event_id, event_type, schema_version, tenant_id, ...cause, actor, payload };
    return { topic, key, value: JSON.stringify(event) };
  });
}

/** Proofs' events from Kafka, until each has its audit row and all their entries are in the log. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['anchoring']);
  const anchoring = bench.databaseOf(deployment, 'anchoring');
  await untilAnchored(anchoring, 2);

  const { perSecond, ofBaseline } = await drainBesideBaseline(bench, {
    deployment,
    service: 'anchoring',
    topic: proofVerified.topic,
    backlog: () => Array.from({ length: PROOFS }, () => eventsOfProof(deployment.tenant.id)).flat(),
    events: PROOFS * EVENTS_FOR_A_PROOF,
    unit: 'entries',
    count: PROOFS * ENTRIES_FOR_A_PROOF,
    progress: 'SELECT max(index) + 1 AS done FROM entries',
    betweenRounds: () => untilAnchored(anchoring),
  });
  // Either will do.
  if (ofBaseline >= TARGET.ofBaseline)
    bench.check('entries, of the baseline', ofBaseline, { atLeast: TARGET.ofBaseline });
  else bench.check('entries per second', perSecond, { atLeast: TARGET.perSecond });
}
