// Today's services, started on what each release stored.
import { openCheckpoint, verifyConsistency } from '@doorstep/merkle';
import { PUBLISHED_EVENTS } from '@doorstep/messages';
import { readerOf, readMessage } from '@doorstep/messaging';
import { verifyReceipt } from '@doorstep/receipt';
import { buildEvent, waitForReceipt } from '@doorstep/sdk';
import { ok } from '@doorstep/testing';
import { Market } from '../market.js';
import { deliver, delivered } from '../stories.js';
import { scratchFolder } from './tools.js';
import { editedSince, EVENT_LOG, withPool } from './upgrade/dumps.js';
import { recordRelease } from './upgrade/record.js';
import {
  ALL_SERVICES,
  answerTo,
  loadRelease,
  recordedVersions,
  unconsumed,
  VERSION,
} from './upgrade/release.js';
import { upgrade } from './upgrade/upgraded.js';

const scratch = scratchFolder();
const isRecording = Boolean(process.env.RECORD_RELEASE);
if (isRecording) beforeAll(recordRelease, 240_000);

test('at least one release has been recorded', () => {
  expect(recordedVersions()).not.toEqual([]);
});

describe.each(isRecording ? [VERSION] : recordedVersions())('what %s stored', (version) => {
  let release;
  beforeAll(() => {
    release = loadRelease(version);
  });

  test('none of its migrations has been edited or removed', () => {
    expect(editedSince(release.migrations)).toEqual([]);
  });

  describe("under today's services", () => {
    let upgraded, stack, market, trust, events, backlogSize;
    beforeAll(async () => {
      const look = async (urls) => {
        const { rows } = await withPool(urls[EVENT_LOG], (pool) =>
          pool.query('SELECT topic, value FROM event_log.records'),
        );
        [events, backlogSize] = [rows, await unconsumed(urls[EVENT_LOG])];
      };
      upgraded = await upgrade(release, scratch, { beforeStart: look });
      ({ stack, trust } = upgraded);
      market = new Market(stack, release.operator_key);
    }, 240_000);
    afterAll(() => upgraded?.stop());

    async function expectValid(receipt) {
      const { checks, ...verdict } = await verifyReceipt(receipt, trust);
      expect(checks.filter(({ status }) => status === 'failed')).toEqual([]);
      expect(verdict).toMatchObject({ valid: true, chain_checked: true });
    }

    test('every answer still holds, though it may have more fields', async () => {
      const [then, now] = [{}, {}];
      for (const { status, body, ...question } of release.answers) {
        then[question.name] = { status, body };
        now[question.name] = await answerTo(stack, question);
      }
      expect(Object.keys(then).length).toBeGreaterThan(80);
      expect(now).toMatchObject(then);
    });

    test('the receipts that were handed out verify, on the chain too', async () => {
      const receipts = release.answers.filter(({ name }) => name.endsWith('/receipt'));
      expect(receipts).toHaveLength(2);
      for (const { body } of receipts) await expectValid(body);
    });

    test('every public event can still be read', () => {
      const own = events.filter(({ topic }) =>
        ALL_SERVICES.includes(topic.replace(/\.events$/, '')),
      );
      expect(own.length).toBeGreaterThan(50);
      for (const message of own.map(({ value }) => readMessage(value))) {
        const definition = PUBLISHED_EVENTS.find(({ type }) => type === message.event_type);
        expect(definition?.type).toBe(message.event_type);
        readerOf(definition)(message);
      }
    });

    test('the events that were waiting are consumed, once each', async () => {
      expect(backlogSize).toBeGreaterThan(0);
      const { key, order, proof, account, balance } = release.backlog;
      const { client } = new Market(stack, key);
      expect((await delivered(client, order)).proof_event_id).toBe(proof);
      expect((await client.get(`/loyalty/accounts/${account}`)).balance).toBe(balance);
      await expectValid(await waitForReceipt(client, proof));
      for (const service of ALL_SERVICES) {
        const parked = await ok(stack.api(stack.adminKey).get(`/services/${service}/dead-letters`));
        expect(parked.data.filter(({ topic }) => topic !== 'sample')).toEqual([]);
      }
    });

    test('a payment that was awaiting its refund takes it', async () => {
      const { client } = market;
      const [paid] = release.answers.find(({ name }) => name === 'GET /loyalty/payments').body.data;
      const payload = {
        tableOrderId: paid.order_ref,
        locationId: 'north',
        refundId: 'late',
        amount: 1,
      };
      await client.post('/events', buildEvent('TableOrder.PaymentRefunded', payload));
      const { data } = await market.until(
        `/loyalty/payments?order_ref=${paid.order_ref}`,
        ({ data }) => data[0].refunded !== '0.00',
      );
      expect(data).toMatchObject([
        { amount: paid.amount, refunded: '1.00', standing: paid.standing },
      ]);
    });

    test("a provider's secret still signs its callbacks", async () => {
      expect((await market.callback(release.provider, 'note', {})).status).toBe(202);
    });

    test("a driver's key still proves, and the log grows from its old checkpoint", async () => {
      const { client } = market;
      const { id, eventId } = await deliver(client, release.device, 'after-the-upgrade');
      await delivered(client, id);
      await expectValid(await waitForReceipt(client, eventId));

      const latest = await ok(market.api.get('/log/checkpoint'));
      const [older, newer] = [release.checkpoint, latest].map((note) =>
        openCheckpoint(note, trust.logKey),
      );
      const { proof } = await client.get(`/log/consistency?from=${older.size}&to=${newer.size}`);
      expect(newer.size).toBeGreaterThan(older.size);
      const hashes = proof.map((hash) => Buffer.from(hash, 'base64'));
      expect(verifyConsistency(older, newer, hashes)).toBe(true);
    });
  });
});
