// The test answers in Anchoring's place.
import { receiptCheckAnswered, TOPICS } from '@doorstep/messages';
import { freePort } from '@doorstep/local';
import { coSignedMessage, hexHashOfRecord } from '@doorstep/receipt';
import { dumpDatabase, ok, TestService, waitFor } from '@doorstep/testing';
import { proximity } from '../src/proximity.module.js';
import { newDevice, newDriver, openSession, recordOf, submit } from './doorstep.js';

let service;
async function start(RECEIPT_CHECK_AFTER_SECONDS = '1') {
  const METRICS_PORT = String(await freePort());
  service = await TestService.start(proximity, { RECEIPT_CHECK_AFTER_SECONDS, METRICS_PORT });
}
afterEach(() => service.stop());

const rowsOf = async (sql) => (await service.pool.query(sql)).rows;
const waiting = async () =>
  (await rowsOf('SELECT kind FROM unanchored_records ORDER BY id')).map(({ kind }) => kind);
const questions = async () =>
  (await service.published(TOPICS.receiptChecks.name))
    .filter(({ event_type }) => event_type === 'receipt_check.requested')
    .map(({ payload }) => payload);
const questionAbout = (count) =>
  waitFor('the question', async () =>
    (await questions()).findLast(({ records }) => records.length === count),
  );
const announcements = async () =>
  (await service.published()).filter(({ payload }) => payload.record_hash);

async function answer({ asked_at, records }, standing) {
  const ids = { anchored: [], pending: [], missing: [], [standing]: records.map(({ id }) => id) };
  await service.publish(receiptCheckAnswered.of({ asked_at, ...ids }, new Date()));
  await service.settled();
}

async function metric(name) {
  const response = await fetch(`http://127.0.0.1:${service.environment.METRICS_PORT}/metrics`);
  const line = (await response.text()).split('\n').find((each) => each.startsWith(name));
  return Number(line.split(' ').at(-1));
}
const age = () => metric('doorstep_oldest_proof_without_receipt_seconds');

/** A driver's key, a customer's key, and a proof that rests on both. */
async function coSignedProof() {
  const [driver, phone, partner] = [
    await newDriver(service),
    newDevice('p256'),
    service.as('partner'),
  ];
  const [customer_id, order_id] = ['customer-7', 'A-1'];
  const body = { customer_id, kind: 'device_key', public_key: phone.publicKey };
  const key = await ok(partner.post('/customer-keys', body));
  const session = await openSession(service, { customer_id, order_id });
  const { session_id } = session;
  await ok(
    partner.post(`/sessions/${session_id}/co-signature`, {
      customer_key_id: key.id,
      dp_id: driver.id,
      signature: phone.sign(coSignedMessage({ session_id, order_id, dp_id: driver.id })),
    }),
  );
  const record = await recordOf(service, submit(driver, session));
  await ok(partner.send('DELETE', `/customer-keys/${key.id}`));
  return record;
}

test('what is missing is announced as it was the first time, once for all questions asked so far', async () => {
  await start();
  const record = await coSignedProof();
  const first = await announcements();
  const question = await questionAbout(3);
  const [driverKey, customerKey] = first.map(({ payload }) => payload.record_hash);
  expect(question.records.at(-1)).toEqual({
    id: record.event_id,
    hash: hexHashOfRecord(record),
    key_hashes: [driverKey, customerKey],
  });

  await answer(question, 'missing');
  await answer(question, 'missing');
  const gist = ({ event_id, event_type, tenant_id, payload }) => [
    event_id,
    event_type,
    tenant_id,
    payload,
  ];
  const all = await announcements();
  expect(all.map(gist)).toEqual([...first, ...first].map(gist));
  expect(all.at(-1).occurred_at).toBe(record.backend_received_at);
  expect(await metric('doorstep_records_announced_again_total{kind="proof"')).toBe(1);

  const now = new Date().toISOString();
  const later = await waitFor('a later question', async () =>
    (await questions()).find(({ asked_at }) => asked_at > now),
  );
  await answer(later, 'missing');
  expect(await announcements()).toHaveLength(9);
});

test("a proof's age rises until it is reported as anchored, with no answer too", async () => {
  await start();
  expect([await age(), await questions()]).toEqual([0, []]);
  await ok(submit(await newDriver(service), await openSession(service)));
  const question = await questionAbout(2);
  const before = await age();
  expect(before).toBeGreaterThanOrEqual(1);
  await answer(question, 'pending');
  expect(await age()).toBeGreaterThan(before);
  await answer(question, 'anchored');
  expect([await age(), await waiting(), (await announcements()).length]).toEqual([0, [], 2]);
});

test('erasing a customer leaves nothing of their proof or key to be announced', async () => {
  await start('3600');
  await coSignedProof();
  expect(await waiting()).toEqual(['driver_key', 'customer_key', 'proof']);
  const person = { customer_ids: ['customer-7'], order_ids: ['A-1'] };
  await ok(service.as('operator').post('~/internal/privacy/forget', { person }));
  await service.settled();
  expect(await waiting()).toEqual(['driver_key']);
  expect(await dumpDatabase(service.pool)).not.toContain('customer-7');
});

test('stored proofs are checked a batch at a time, and count only once they are found to have no receipt', async () => {
  await start('3600');
  await ok(submit(await newDriver(service), await openSession(service)));
  // As the migration leaves a database that had 2,500 proofs.
  await service.restart(() =>
    service.pool.query(`
      WITH copies AS (
        INSERT INTO sessions SELECT (jsonb_populate_record(own, jsonb_build_object('id', uuidv7()))).*
        FROM sessions AS own, generate_series(2, 2500) RETURNING id)
      INSERT INTO proofs SELECT (jsonb_populate_record(own,
        jsonb_build_object('id', copies.id, 'session_id', copies.id))).* FROM proofs AS own, copies;
      UPDATE proofs SET received_at = now() - interval '30 days';
      DELETE FROM unanchored_records;
      INSERT INTO receipt_backfill SELECT id FROM proofs ORDER BY id DESC LIMIT 1`),
  );
  const nth = (at) => waitFor('the question', async () => (await questions())[at]);
  const first = await nth(0);
  await service.restart();
  expect([(await waiting()).length, await age()]).toEqual([1000, 0]);

  // The timer is an hour away, so each answer brings the next question.
  await answer(first, 'anchored');
  await answer(await nth(1), 'anchored');
  await answer(await nth(2), 'pending');
  const asked = (await questions()).map(({ records }) => records.map(({ id }) => id));
  const stored = await rowsOf('SELECT id FROM proofs ORDER BY id');
  expect(asked.map((ids) => ids.length)).toEqual([1000, 1000, 500]);
  expect(asked.reverse().flat()).toEqual(stored.map(({ id }) => id));
  expect(await rowsOf('SELECT FROM receipt_backfill')).toEqual([]);
  expect(await age()).toBeGreaterThanOrEqual(30 * 86_400);
});
