import { hash } from 'node:crypto';
import { newId, waitFor } from '@doorstep/kernel';
import { challengeIssued, proofVerified, sessionOpened } from '@doorstep/messages';
import { type EventLog, type OutgoingRecord, withConnection } from '@doorstep/messaging';
import { createDatabase, createEventLog } from '@doorstep/testing';
import type pg from 'pg';
import { untilAnchored } from '../backlog.js';
import { ENTRIES_FOR_A_PROOF, EVENTS_FOR_A_PROOF } from '../doors.js';
import type { Lab } from '../lab.js';
import { percentile } from '../load.js';

const PROOFS = 15_000;
const ROUNDS = 3;
const TARGET = { perSecond: 10_000, ofFloor: 1 / 3 };

interface Side {
  readonly name: string;
  readonly log: EventLog;
  readonly pool: pg.Pool;
  /** It cannot begin a batch while this table is locked. */
  readonly gate: string;
  /** A query for how many rows it has appended so far. */
  readonly appended: string;
  readonly rowsInRound: number;
}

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

/** Rows a second, through a backlog that was published while the consumer was held back. */
async function append(lab: Lab, side: Side, backlog: readonly OutgoingRecord[]): Promise<number> {
  const appended = async (): Promise<number> =>
    Number((await side.pool.query<{ rows: string | null }>(side.appended)).rows[0]?.rows);
  const expected = (await appended()) + side.rowsInRound;
  await withConnection(side.pool, async (client) => {
    await client.query(`BEGIN; LOCK TABLE ${side.gate}`);
    await side.log.publish(backlog);
    await client.query('COMMIT');
  });
  const { perSecond } = await lab.measure(side.name, async () => {
    await waitFor(side.name, async () => (await appended()) === expected, { everyMs: 20 });
    return { count: side.rowsInRound };
  });
  return perSecond;
}

/** Proofs' events from Kafka, until each has its audit row and all their entries are in the log. */
export async function run(lab: Lab): Promise<void> {
  const deployment = await lab.deploy(['anchoring']);
  const anchoring = lab.databaseOf(deployment, 'anchoring');
  await untilAnchored(anchoring, 2);
  // The gateway consumes the same events for its feed, and would share the cores with one side only.
  await deployment.service('gateway').process.stop();

  const [floorLog, DATABASE_URL] = [await createEventLog('kafka'), await createDatabase()];
  await lab.startFloor('row-for-each-event', { ...floorLog.settings, DATABASE_URL });
  const floor: Side = {
    name: 'bare inserts',
    log: await floorLog.open(),
    pool: lab.connect(DATABASE_URL),
    gate: 'events',
    appended: 'SELECT max(index) AS rows FROM events',
    rowsInRound: PROOFS * EVENTS_FOR_A_PROOF,
  };
  const log: Side = {
    name: 'entries',
    log: await deployment.eventLog.open(),
    pool: anchoring,
    gate: 'messaging.inbox',
    appended: 'SELECT max(index) + 1 AS rows FROM entries',
    rowsInRound: PROOFS * ENTRIES_FOR_A_PROOF,
  };

  const rounds: { bare: number; ours: number }[] = [];
  try {
    while (rounds.length <= ROUNDS) {
      const backlog = Array.from({ length: PROOFS }, () => eventsOfProof(deployment.tenant.id));
      const bare = await append(lab, floor, backlog.flat());
      rounds.push({ bare, ours: await append(lab, log, backlog.flat()) });
      await untilAnchored(anchoring);
    }
  } finally {
    await Promise.all([floor.log.close(), log.log.close()]);
  }
  const warm = rounds.slice(1);
  const median = (of: (round: (typeof warm)[number]) => number): number =>
    percentile(warm.map(of), 50);
  const [rate, ratio] = [median(({ ours }) => ours), median(({ ours, bare }) => ours / bare)];
  console.log(`after a warm-up: ${Math.round(rate)} a second, ${ratio.toFixed(3)} of the floor`);
  // Either will do.
  if (ratio >= TARGET.ofFloor)
    lab.hold('entries, of the floor', ratio, { atLeast: TARGET.ofFloor });
  else lab.hold('entries a second', rate, { atLeast: TARGET.perSecond });
}
