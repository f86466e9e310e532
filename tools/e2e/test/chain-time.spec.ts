// What the verifier says of time, on receipts from real services and a chain whose clock can move.
import { deployRegistry } from '@doorstep/contracts';
import { DAY_MS, randomHex } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import { openPool } from '@doorstep/messaging';
import { signMessage } from '@doorstep/receipt';
import {
  connectWitness,
  coSignedMessage,
  DoorstepClient,
  generateDeviceKey,
  parseVerifierKey,
  proveDelivery,
  registerDevice,
  verifyReceipt,
  waitForReceipt,
} from '@doorstep/sdk';
import { Api, createEventLog, Deployment, dumpDatabase, ok, waitFor } from '@doorstep/testing';
import { id as topicOf } from 'ethers';
import { doorstep } from './local-stack.js';

const device = { driverId: 'north', key: generateDeviceKey() };
let stack, client, customer, first;

beforeAll(async () => {
  stack = await Deployment.start(['proximity', 'anchoring'], await createEventLog('embedded'), {
    // One test needs a lost record to stay lost.
    RECEIPT_CHECK_AFTER_SECONDS: '3600',
  });
  client = new DoorstepClient({ url: stack.url, key: stack.tenant.operator_key });
  await registerDevice(client, device);
  await auditReceiptOf('driver_key.registered');
  await moveClock(60_000);
  customer = await newCustomer();
  await auditReceiptOf('customer_key.changed');
  await moveClock(60_000);
  first = await waitForReceipt(client, await coSignedProof(customer));
});
afterAll(() => stack?.stop());

const moveClock = (ms) => stack.chain.provider.send('evm_increaseTime', [ms / 1000]);
const timeOf = async ({ block_number }) =>
  (await stack.chain.provider.getBlock(block_number)).date.toISOString();
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const inProximity = (sql) => queryOnce(stack.service('proximity').settings.DATABASE_URL, sql);

function auditReceiptOf(event_type, orderId?) {
  return waitFor(`the audit receipt of ${event_type}`, async () => {
    const [{ id }] = (
      await client.get(`/audit?event_type=${event_type}${orderId ? `&order_id=${orderId}` : ''}`)
    ).data;
    const receipt = await client.get(`/audit/${id}/receipt`);
    return receipt.record && receipt;
  });
}

async function newCustomer() {
  const [customer_id, key] = [randomHex(8), generateDeviceKey('p256')];
  const terms = { customer_id, kind: 'device_key', public_key: key.publicKey };
  return { customer_id, key, keyId: (await client.post('/customer-keys', terms)).id };
}

async function coSignedProof({ customer_id, key, keyId }) {
  const [order_id, dp_id] = [randomHex(8), device.driverId];
  const { session_id, ephemeral_token } = await client.post('/sessions', { order_id, customer_id });
  const signature = signMessage(coSignedMessage({ session_id, order_id, dp_id }), key);
  await client.post(`/sessions/${session_id}/co-signature`, {
    customer_key_id: keyId,
    dp_id,
    signature,
  });
  const door = { sessionId: session_id, token: ephemeral_token, counter: 1 };
  return (await proveDelivery(client, device, door)).eventId;
}

async function check(receipt) {
  const { verifier_key, contract } = await client.get('/log');
  const witness = await connectWitness(stack.chain.url, contract);
  const verdict = await verifyReceipt(receipt, { logKey: parseVerifierKey(verifier_key), witness });
  expect(verdict).toMatchObject({ valid: true, chain_checked: true });
  return verdict;
}

async function succeedLogKey(settings = {}) {
  const LOG_SUCCEEDS = (await client.get('/log')).verifier_key;
  const { env } = stack.service('anchoring').process.program;
  Object.assign(env, { LOG_SUCCEEDS, LOG_SIGNING_KEY: randomHex(32), ...settings });
  await stack.restart('anchoring');
}

test('the record and each key get the time of their own block, whatever the hints say', async () => {
  const { anchor } = await auditReceiptOf('driver_key.registered');
  const { anchor: ofCustomer } = await auditReceiptOf('customer_key.changed');
  const expected = {
    existed_by: await timeOf(first.anchor),
    keys: {
      driver: { on_chain_since: await timeOf(anchor), upper_bound: false },
      customer: { on_chain_since: await timeOf(ofCustomer), upper_bound: false },
    },
    warnings: [],
  };
  expect(await check(first)).toMatchObject(expected);
  expect(await check({ ...first, anchor })).toMatchObject(expected);
  const nonsense = { ...anchor, tx_hash: 'none', block_number: -1 };
  expect(await check({ ...first, anchor: nonsense })).toMatchObject(expected);
});

test("a receipt waits for the customer's key to be logged, unless the key was removed", async () => {
  const unlucky = await newCustomer();
  // A record that was never announced, as if its event had been lost.
  const { key_record } = first.record.customer_signature;
  await inProximity(`UPDATE customer_keys SET record = regexp_replace(record, '"salt":"\\w+"',
    '"salt":"${key_record.salt}"') WHERE id = '${unlucky.keyId}'`);
  const eventId = await coSignedProof(unlucky);
  const { anchor_hash } = await client.get(`/deliveries/${eventId}/verify`);
  const anchoring = new Api(stack.service('anchoring').url, () =>
    stack.principalHeader('anchoring'),
  );
  await waitFor("the proof's own anchor", async () => {
    return (await ok(anchoring.get(`~/internal/inclusions?hashes=${anchor_hash.slice(2)}`))).anchor;
  });
  expect((await stack.api().get(`/deliveries/${eventId}/receipt`)).status).toBe(202);

  await ok(stack.api().send('DELETE', `/customer-keys/${unlucky.keyId}`));
  const verdict = await check(await waitForReceipt(client, eventId));
  expect(codesOf(verdict)).toEqual(['customer_key_not_on_chain']);
});

test("a receipt is the same after the customer's key is removed", async () => {
  const leaving = await newCustomer();
  const receipt = await waitForReceipt(client, await coSignedProof(leaving));
  await ok(stack.api().send('DELETE', `/customer-keys/${leaving.keyId}`));
  expect(await waitForReceipt(client, receipt.record.event_id)).toEqual(receipt);
  expect((await check(receipt)).keys.customer.on_chain_since).toBe(
    await timeOf(receipt.key_anchors.customer),
  );
});

test("erasure takes the record of a customer's key, and a kept receipt still gives its time", async () => {
  const erased = await newCustomer();
  const receipt = await waitForReceipt(client, await coSignedProof(erased));
  const pool = openPool(stack.service('proximity').settings.DATABASE_URL);
  const holdsKey = async () => (await dumpDatabase(pool)).includes(erased.key.publicKey);
  expect(await holdsKey()).toBe(true);
  const { id } = await client.post('/privacy/erasures', { customer_id: erased.customer_id });
  await waitFor(
    'the erasure',
    async () => (await client.get(`/privacy/erasures/${id}`)).status === 'completed',
  );
  expect(await holdsKey().finally(() => pool.end())).toBe(false);
  expect((await check(receipt)).keys.customer.on_chain_since).toBe(
    await timeOf(receipt.key_anchors.customer),
  );
});

test('under a successor log key, the keys keep their times', async () => {
  const { keys } = await check(first);
  await succeedLogKey();
  const receipt = await waitForReceipt(client, await coSignedProof(customer));
  expect(receipt.key_anchors).toEqual(first.key_anchors);
  expect(await check(receipt)).toMatchObject({ keys, warnings: [] });
});

test("on a new contract, the keys date from that contract's first checkpoint", async () => {
  const account = await stack.chain.account();
  const CHAIN_CONTRACT = await deployRegistry(account);
  await succeedLogKey({ CHAIN_CONTRACT, CHAIN_PRIVATE_KEY: account.privateKey });
  const [moved] = await waitFor('a checkpoint', async () => {
    const logs = await stack.chain.provider.getLogs({
      address: CHAIN_CONTRACT,
      fromBlock: 0,
      topics: [topicOf('CheckpointAccepted(bytes32,uint64)')],
    });
    return logs.length > 0 && logs;
  });
  await moveClock(60_000);
  const verdict = await check(await waitForReceipt(client, await coSignedProof(customer)));
  const age = {
    on_chain_since: await timeOf({ block_number: moved.blockNumber }),
    upper_bound: false,
  };
  expect(verdict).toMatchObject({ keys: { driver: age, customer: age }, warnings: [] });
  expect(await waitForReceipt(client, first.record.event_id)).toEqual(first);
});

test('a record that reaches the chain 30 days after the time that it claims gets a warning', async () => {
  await moveClock(30 * DAY_MS);
  const newcomer = await newCustomer();
  const receipt = await waitForReceipt(client, await coSignedProof(newcomer));
  const existed_by = await timeOf(receipt.anchor);
  const { verifier_key, contract } = await client.get('/log');
  const verify = (document, ...flags) =>
    doorstep(
      [
        'verify',
        '-',
        '--log-key',
        verifier_key,
        '--rpc',
        stack.chain.url,
        '--contract',
        contract,
        ...flags,
      ],
      { input: JSON.stringify(document) },
    );

  const { code, output } = await verify(receipt, '--json');
  expect([code, JSON.parse(output)]).toMatchObject([
    0,
    {
      valid: true,
      existed_by,
      warnings: [
        { code: 'anchored_late', detail: expect.stringContaining('30 days after') },
        { code: 'customer_key_anchored_late' },
        { code: 'customer_key_age_unconfirmed' },
      ],
    },
  ]);
  expect(await verify(receipt)).toEqual({
    code: 0,
    output: expect.stringMatching(
      `existed by ${existed_by}[^]*! anchored_late[^]*is valid. Read the warnings`,
    ),
  });

  const entry = await auditReceiptOf('proof.verified', receipt.record.order_id);
  expect(await check(entry)).toMatchObject({ existed_by, warnings: [{ code: 'anchored_late' }] });
});
