import { noteSigner, parseVerifierKey } from '@doorstep/merkle';
import { contract, issue, logKey } from '../test/issue.js';
import { readReceiptFile, verifyReceipt } from './index.js';

const witnessOf = (size) => ({ chainId: 1, contract, checkpointSize: async () => size });
const failures = async (receipt, trust = {}) =>
  (await verifyReceipt(receipt, { logKey, ...trust })).checks
    .filter((check) => check.status === 'failed')
    .map((check) => check.name);

function pathsOf(value, path = []) {
  if (typeof value !== 'object') return [path];
  return Object.entries(value).flatMap(([key, child]) => pathsOf(child, [...path, key]));
}

test('the verdict tells what the driver signed from what only the operator asserts', async () => {
  const verdict = await verifyReceipt(await issue({ signs: { customer_id: 'customer-1' } }), {
    logKey,
  });
  expect(verdict).toMatchObject({ valid: true, chain_checked: false });
  expect(verdict.signed_by_driver).toMatchObject({ customer_id: 'customer-1', dp_id: 'driver-1' });
  expect(verdict.signed_by_driver).not.toHaveProperty('order_id');
  expect(verdict.asserted_by_operator).toMatchObject({ order_id: 'Bestellung-ä' });
});

test('changing or removing any value but the two hints fails a check', async () => {
  const receipt = await issue();
  const unnoticed = new Set();
  for (const path of pathsOf(receipt)) {
    const altered = structuredClone(receipt);
    const parent = path.slice(0, -1).reduce((value, key) => value[key], altered);
    parent[path.at(-1)] += 1;
    if ((await failures(altered, { witness: witnessOf(3n) })).length === 0) {
      unnoticed.add(path.join('.'));
    }
    delete parent[path.at(-1)];
    expect(await failures(altered)).not.toEqual([]);
  }
  expect([...unnoticed]).toEqual(['anchor.tx_hash', 'anchor.block_number']);
});

test.each(['note', '__proto__'])('adding the field %s to the record fails', async (field) => {
  const text = JSON.stringify(await issue()).replace('"record":{', `"record":{"${field}":{"a":1},`);
  expect(await failures(readReceiptFile(Buffer.from(text)))).toEqual(['log_inclusion']);
});

test.each([
  ['an order that the driver did not sign', { signs: { order_id: 'other' } }, 'signed_facts'],
  ['a made-up signature', { records: { dp_signature: '11'.repeat(64) } }, 'driver_signature'],
  ["another driver's registration", { registers: { dp_id: 'driver-2' } }, 'key_registration'],
  ["another tenant's registration", { registers: { tenant_id: 'tenant-2' } }, 'key_registration'],
  ["another customer's key", { customerKey: { customer_id: 'other' } }, 'customer_signature'],
  ['the record of another key', { customerKey: { public_key: '04' } }, 'customer_signature'],
])('the log does not make good %s', async (_, forgery, check) => {
  expect(await failures(await issue(forgery))).toEqual([check]);
});

test('another log key fails', async () => {
  const other = parseVerifierKey(noteSigner('example.com/log', new Uint8Array(32)).verifierKey);
  expect(await failures(await issue(), { logKey: other })).toEqual([
    'checkpoint_signature',
    'key_registration',
  ]);
});

test('the chain must hold the root as a checkpoint of the same size', async () => {
  const receipt = await issue();
  expect(await failures(receipt, { witness: witnessOf(3n) })).toEqual([]);
  expect(await failures(receipt, { witness: witnessOf(0n) })).toEqual(['chain']);
  expect(await failures(receipt, { witness: witnessOf(4n) })).toEqual(['chain']);
});

test('a receipt saved by Windows tools reads the same', async () => {
  const receipt = await issue();
  const saved = `\ufeff${JSON.stringify(receipt, null, 2).replaceAll('\n', '\r\n')}`;
  expect(readReceiptFile(Buffer.from(saved))).toEqual(receipt);
  expect(readReceiptFile(Buffer.from(saved, 'utf16le'))).toEqual(receipt);
});

test.each([
  ['{"status":"pending"}', 'before the proof was anchored'],
  ['{"version":2,"record":{}}', 'newer Doorstep'],
  ['{"record":{"order_id":"shown","order_id":"hashed"}}', 'repeats a key'],
  ['[]', 'not a Doorstep receipt'],
])('%s is unreadable', (text, cause) => {
  expect(() => readReceiptFile(Buffer.from(text))).toThrow(cause);
});
