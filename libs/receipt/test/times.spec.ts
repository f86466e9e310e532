import { parseTlogProof, unverifiedTreeHead } from '@doorstep/merkle';
import { verifyReceipt } from '../src/index.js';
import { contract, issue, logKey } from './issue.js';

// The proof is signed at 18:30:00 and received at 18:30:01.
const at = (time) => `2026-03-01T${time}.000Z`;
const ON_TIME = { driver: at('08:01:00'), customer: at('09:01:00'), record: at('18:31:00') };

/** A contract that took each checkpoint at the time given, and lacks those with null. */
function witnessOf(receipt, times) {
  const blocks = Object.entries({ ...receipt.key_anchors, record: receipt }).map(
    ([name, part]) => ({
      ...unverifiedTreeHead(parseTlogProof(part.tlog_proof).checkpoint),
      time: { ...ON_TIME, ...times }[name],
    }),
  );
  const find = (root) => blocks.find((block) => block.time && String(block.root) === String(root));
  return {
    chainId: 1,
    contract,
    checkpointSize: async (root) => find(root)?.size ?? 0n,
    acceptedAt: async (root) => new Date(find(root).time),
  };
}

async function judge(terms = {}, times = {}, methods = {}) {
  const receipt = await issue({ anchorsKeys: true, customerKey: {}, ...terms });
  const witness = { ...witnessOf(receipt, times), ...methods };
  const verdict = await verifyReceipt(receipt, { logKey, witness });
  expect(verdict).toMatchObject({ valid: true, chain_checked: true });
  return { ...verdict, codes: verdict.warnings.map(({ code }) => code) };
}
const received = (backend_received_at) => ({ records: { backend_received_at } });

test("the verdict gives the block's time for the record and for each key", async () => {
  expect(await judge()).toMatchObject({
    existed_by: ON_TIME.record,
    keys: {
      driver: { on_chain_since: ON_TIME.driver, upper_bound: false },
      customer: { on_chain_since: ON_TIME.customer, upper_bound: false },
    },
    warnings: [],
  });
});

test.each([
  ['anchored after exactly an hour', {}, { record: at('19:30:01') }, []],
  ['anchored a second later', {}, { record: at('19:30:02') }, ['anchored_late']],
  [
    'received long after it was signed',
    received(at('23:00:00')),
    { record: at('23:01:00') },
    ['received_late'],
  ],
  ['received long before it was signed', received(at('18:00:00')), {}, ['signed_after_received']],
  ['in a block whose clock is a little behind', {}, { record: at('18:15:01') }, []],
  ['dated after its block', {}, { record: at('18:15:00') }, ['dated_after_block']],
  [
    'late, with an unreadable time',
    received('yesterday'),
    { record: at('23:00:00') },
    ['anchored_late', 'time_unreadable'],
  ],
  ['with a time in no zone', received('2026-03-01T18:30:01'), {}, ['time_unreadable']],
  ['with its time in another zone', received('2026-03-01t12:30:01-06:00'), {}, []],
  ["whose driver's key came late", {}, { driver: at('19:30:01') }, ['driver_key_anchored_late']],
  [
    "whose customer's key came late",
    {},
    { customer: at('19:30:01') },
    ['customer_key_anchored_late', 'customer_key_age_unconfirmed'],
  ],
  [
    "whose customer's key claims to be old",
    { customerKey: { registered_at: '2024-01-01T00:00:00Z' } },
    {},
    ['customer_key_age_unconfirmed'],
  ],
  [
    "whose customer's key has no readable date",
    { customerKey: { registered_at: 'long ago' } },
    {},
    ['time_unreadable'],
  ],
  [
    "whose customer's key the contract lacks",
    {},
    { customer: null },
    ['customer_key_not_on_chain'],
  ],
  ["whose customer's key has no record", { customerKey: null }, {}, ['customer_key_not_on_chain']],
])('a proof %s', async (_, terms, times, codes) => {
  expect((await judge(terms, times)).codes).toEqual(codes);
});

test.each([
  ['has no anchor', { anchorsKeys: false }, {}],
  ['has one that the contract lacks', {}, { driver: null }],
])("a driver's key that %s gets an upper bound, said as such", async (_, terms, times) => {
  const record = at('23:30:00');
  const { keys, warnings } = await judge(
    { ...terms, customerKey: undefined },
    { ...times, record },
  );
  expect(keys).toEqual({ driver: { on_chain_since: record, upper_bound: true } });
  expect(warnings.at(-1)).toEqual({
    code: 'driver_key_anchored_late',
    detail: expect.stringMatching(/5 hours after .* may be older/),
  });
});

test.each([
  ["0.1.0's witness", undefined, 'no acceptedAt'],
  ['a node without the block', async () => null, 'did not find the block'],
  ['a node that gives no real time', async () => new Date(NaN), 'did not find the block'],
  ['a node that refuses', () => Promise.reject(new Error('pruned history')), 'pruned history'],
])(
  'with %s a receipt is valid, and a warning says why it has no time',
  async (_, acceptedAt, why) => {
    expect(await judge({}, {}, { acceptedAt })).toMatchObject({
      existed_by: null,
      keys: { driver: { on_chain_since: null }, customer: { on_chain_since: null } },
      warnings: [{ code: 'time_unknown', detail: expect.stringContaining(why) }],
    });
  },
);

test('without a chain there is no time, and the record is still held against itself', async () => {
  expect(await verifyReceipt(await issue(received(at('23:00:00'))), { logKey })).toMatchObject({
    valid: true,
    existed_by: null,
    warnings: [{ code: 'received_late' }],
  });
});

test("an older entry's anchor cannot be passed off as a key's", async () => {
  const receipt = await issue({ anchorsKeys: true, customerKey: {} });
  const { driver, customer } = receipt.key_anchors;
  for (const key_anchors of [{ driver: customer }, { driver, customer: driver }]) {
    const witness = witnessOf(receipt, {});
    const verdict = await verifyReceipt({ ...receipt, key_anchors }, { logKey, witness });
    expect(verdict).toMatchObject({ valid: false, existed_by: null });
    expect(verdict.checks.filter(({ status }) => status === 'failed')).toMatchObject([
      { name: 'key_registration' },
    ]);
  }
});
