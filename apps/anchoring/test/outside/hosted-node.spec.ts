import { abi, untilMined } from '@doorstep/contracts';
import { rootAt } from '@doorstep/merkle';
import { arbitrumBlockNumbers, limitedLogRange, rpcError, waitFor } from '@doorstep/testing';
import { Contract, toQuantity, Transaction } from 'ethers';
import { Database } from '../../src/database.js';
import { subtreesIn } from '../../src/log/tree-store.js';
import {
  anchored,
  append,
  chain,
  chainIsFailing,
  registry,
  rowsOf,
  rpc,
  service,
  wallet,
} from '../anchoring-rig.js';
import { moreCalls, node, on, startOnNode, warned, warnings } from '../node-rig.js';

const signed = () => rowsOf('SELECT hash FROM chain_transactions ORDER BY signed_at');
const hidesPending = on('eth_getTransactionByHash', () => ({ result: null }));

/** Leaves a checkpoint on the chain whose transaction the database lacks, as after a restore. */
async function storeUnknownToDatabase(...faults) {
  node.stage(async () => rpcError('down'));
  const [hash] = await append(3);
  const root = await rootAt(3n, subtreesIn(service.running.app.get(Database)));
  const sent = await new Contract(registry.address, abi, wallet).storeCheckpoint(3n, root, []);
  await untilMined(sent);
  await rpc('anvil_mine', '0x10');
  node.stage(...faults);
  return { hash, txHash: sent.hash };
}

test('on Arbitrum, a checkpoint is found without its transaction, and sealing goes on', async () => {
  await startOnNode();
  const { hash, txHash } = await storeUnknownToDatabase(
    limitedLogRange(10),
    arbitrumBlockNumbers(),
  );
  expect((await anchored(hash)).anchor.tx_hash).toBe(txHash);
  expect((await anchored((await append(1))[0])).tree.size).toBe(4n);
});

test.each([
  ['keeps no logs', { result: [] }],
  ['refuses to search logs', rpcError('history has been pruned')],
])('if the node %s, that is reported and a later checkpoint serves', async (_, logs) => {
  await startOnNode({ CHAIN_STUCK_AFTER_MS: '300' });
  const { hash } = await storeUnknownToDatabase(on('eth_getLogs', () => logs));
  await warned('holds the checkpoint of size 3, but its transaction cannot be found');
  await chainIsFailing();

  await append(1);
  expect((await anchored(hash)).tree.size).toBe(4n);
  await waitFor('the chain check to pass', async () => {
    const { body } = await service.as('anonymous').get('~/health/ready');
    return body.checks.chain === 'ok';
  });
});

describe('when a call comes to need more gas', () => {
  const NEEDED = 1_000_000n;
  const estimatesMore = on('eth_estimateGas', () => ({ result: toQuantity(NEEDED) }));
  const gasLimitOf = async ({ anchor }) =>
    (await chain.provider.getTransaction(anchor.tx_hash)).gasLimit;

  test('a transaction that is refused for too little is signed again with enough', async () => {
    await startOnNode();
    const refusesLess = on('eth_sendRawTransaction', (call, next) =>
      Transaction.from(call.params[0]).gasLimit < NEEDED
        ? rpcError('intrinsic gas too low')
        : next(call),
    );
    node.stage(refusesLess);
    const [hash] = await append(1);
    await warned('intrinsic gas too low');
    node.stage(refusesLess, estimatesMore);
    expect(await gasLimitOf(await anchored(hash))).toBe(1_250_000n);
  });

  test("a stuck transaction's replacement has enough", async () => {
    await startOnNode({ CHAIN_STUCK_AFTER_MS: '300' });
    await rpc('evm_setAutomine', false);
    const [hash] = await append(1);
    await waitFor('the first send', () => node.callsAnswered('eth_sendRawTransaction') > 0);
    node.stage(estimatesMore);
    await moreCalls('eth_sendRawTransaction', 2);
    await rpc('evm_mine');
    expect(await gasLimitOf(await anchored(hash))).toBe(1_250_000n);
  });
});

describe('on a node that hides pending transactions', () => {
  test('a resend is no failure', async () => {
    await startOnNode();
    node.stage(hidesPending);
    await rpc('evm_setAutomine', false);
    const [hash] = await append(1);
    await moreCalls('eth_sendRawTransaction', 4);
    await rpc('evm_mine');
    const { anchor } = await anchored(hash);
    expect([await signed(), warnings()]).toEqual([[{ hash: anchor.tx_hash }], []]);
  });

  test('a stuck transaction is still replaced', async () => {
    await startOnNode({ CHAIN_STUCK_AFTER_MS: '200' });
    node.stage(hidesPending);
    await rpc('evm_setAutomine', false);
    const [hash] = await append(1);
    await waitFor('two replacements', async () => (await signed()).length > 2);
    await rpc('evm_mine');
    expect((await anchored(hash)).anchor.tx_hash).not.toBe((await signed())[0].hash);
  });
});

test('a nonce that the node goes on calling used, and never shows so, is reported', async () => {
  await startOnNode({ CHAIN_STUCK_AFTER_MS: '200' });
  node.stage(on('eth_sendRawTransaction', () => rpcError('nonce too low')));
  await append(1);
  await warned('The node is behind');
  await chainIsFailing();
});

test("the log gives the node's own words", async () => {
  await startOnNode();
  await anchored((await append(1))[0]);
  node.stage(on('eth_call', () => rpcError('header not found')));
  await chainIsFailing();
  expect(warnings()[0]).toMatch(/^Could not (read|check) the contract: header not found$/);
});
