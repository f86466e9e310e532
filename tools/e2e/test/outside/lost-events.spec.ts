// An event is dropped between Proximity and its consumers, and nobody steps in.
import { verifyReceipt } from '@doorstep/receipt';
import { DoorstepClient, waitForReceipt } from '@doorstep/sdk';
import { createEventLog, Deployment, waitFor } from '@doorstep/testing';
import { deliver, delivered, hireDriver } from '../stories.js';
import { scratchFolder } from './tools.js';
import { EVENT_LOG, withPool } from './upgrade/dumps.js';
import { loadRelease, settled } from './upgrade/release.js';
import { upgrade } from './upgrade/upgraded.js';

const settings = { RECEIPT_CHECK_AFTER_SECONDS: '1' };
const scratch = scratchFolder();
const rowsAt = async (url, sql, values?) =>
  (await withPool(url, (pool) => pool.query(sql, values))).rows;
let stack;
const rowsOf = (name, ...query) => rowsAt(stack.service(name).settings.DATABASE_URL, ...query);

const UNCHECKED = 'SELECT FROM unanchored_records UNION ALL SELECT FROM receipt_backfill';
const allChecked = () =>
  waitFor('the last check', async () => (await rowsOf('proximity', UNCHECKED)).length === 0);

/** Each proof and driver's key has one audit entry, and the log holds those and nothing else. */
async function expectEachLoggedOnce() {
  const hashOfRecord = `encode(sha256(convert_to(record, 'UTF8')), 'hex') AS hash`;
  const hashesOf = async (...query) => (await rowsOf(...query)).map(({ hash }) => hash).sort();
  const records = await hashesOf(
    'proximity',
    `SELECT ${hashOfRecord} FROM proofs UNION ALL SELECT ${hashOfRecord} FROM driver_keys`,
  );
  const audited = `SELECT record::json #>> '{details,record_hash}' AS hash FROM audit_entries
    WHERE event_type IN ('proof.verified', 'driver_key.registered')`;
  expect(await hashesOf('anchoring', audited)).toEqual(records);
  const beyondAudit = `SELECT encode(hash, 'hex') AS hash FROM entries
    EXCEPT SELECT ${hashOfRecord} FROM audit_entries`;
  expect(await hashesOf('anchoring', beyondAudit)).toEqual(records);
}

describe("on today's services", () => {
  beforeAll(async () => {
    const eventLog = await createEventLog(process.env.TEST_KAFKA_BROKERS ? 'kafka' : 'embedded');
    stack = await Deployment.start(['delivery', 'proximity', 'anchoring'], eventLog, settings);
  }, 120_000);
  afterAll(() => stack?.stop());

  test('a proof and its key get their receipt, the order is delivered, and the feed has both', async () => {
    await rowsOf(
      'proximity',
      `CREATE FUNCTION lose() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
       CREATE TRIGGER lose BEFORE INSERT ON messaging.outbox FOR EACH ROW
       WHEN (NEW.lines LIKE '%"role":"operator"%"record_hash"%') EXECUTE FUNCTION lose()`,
    );
    const client = new DoorstepClient({ url: stack.url, key: stack.tenant.operator_key });
    const { id, eventId } = await deliver(client, await hireDriver(client, 'north'), 'A-1');

    expect((await waitForReceipt(client, eventId)).record.event_id).toBe(eventId);
    expect((await delivered(client, id)).proof_event_id).toBe(eventId);
    await allChecked();
    await expectEachLoggedOnce();
    for (const type of ['proof.verified', 'driver_key.registered']) {
      const { data } = await client.get(`/events?event_type=${type}`);
      expect(data).toMatchObject([{ actor: { role: 'system' } }]);
    }
    expect(JSON.stringify(await client.get('/events?limit=100'))).not.toContain('receipt_check.');
  }, 120_000);
});

describe('on what 0.1.0 stored', () => {
  const release = loadRelease('0.1.0');
  const { key, order, proof } = release.backlog;
  let upgraded, lost, client;
  beforeAll(async () => {
    const lose = async (urls) => {
      lost = await rowsAt(
        urls[EVENT_LOG],
        `DELETE FROM event_log.records
         WHERE convert_from(value, 'UTF8') LIKE '%"proof.verified"%' || $1 || '%' RETURNING *`,
        [proof],
      );
    };
    upgraded = await upgrade(release, scratch, { beforeStart: lose, settings });
    ({ stack } = upgraded);
    client = new DoorstepClient({ url: stack.url, key });
  }, 240_000);
  afterAll(() => upgraded?.stop());

  test('a proof gets its receipt, and no other is announced again', async () => {
    expect(lost).toHaveLength(1);
    const verdict = await verifyReceipt(await waitForReceipt(client, proof), upgraded.trust);
    expect(verdict).toMatchObject({ valid: true, chain_checked: true });
    expect((await delivered(client, order)).proof_event_id).toBe(proof);
    await allChecked();
    await expectEachLoggedOnce();
    const again = await rowsAt(
      stack.eventLog.settings.EVENT_LOG_URL,
      `SELECT DISTINCT convert_from(value, 'UTF8')::json -> 'payload' #>> '{}' AS payload
       FROM event_log.records WHERE topic = 'proximity.events'
         AND convert_from(value, 'UTF8') LIKE '%receipt-checks.private%'`,
    );
    expect(again.map(({ payload }) => JSON.parse(payload))).toEqual([
      JSON.parse(lost[0].value).payload,
    ]);
  }, 120_000);

  test('nothing is doubled if the first event was only delayed', async () => {
    const before = await client.get(`/delivery-orders/${order}`);
    const log = await stack.eventLog.open();
    await log.publish(lost).finally(() => log.close());
    await settled(stack);
    await expectEachLoggedOnce();
    expect((await client.get(`/delivery-orders/${order}`)).version).toBe(before.version);
  });
});
