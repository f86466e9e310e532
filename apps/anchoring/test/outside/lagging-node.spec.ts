import { abi, untilMined } from '@doorstep/contracts';
import { rootAt } from '@doorstep/merkle';
import { laggingNode, waitFor } from '@doorstep/testing';
import { Contract, id } from 'ethers';
import { Database } from '../../src/database.js';
import { subtreesIn } from '../../src/log/tree-store.js';
import {
  anchored,
  append,
  chain,
  chainIsFailing,
  inclusionOf,
  proxy,
  registry,
  rowsOf,
  rpc,
  service,
  start,
  wallet,
} from '../anchoring-rig.js';
import { announcedSizes, moreCalls, node, startOnNode, warned, warnings } from '../node-rig.js';

const checkpoints = () => rowsOf('SELECT * FROM checkpoints ORDER BY size');
const manyRounds = () => moreCalls('eth_blockNumber', 12);
const anchorOneMore = async () => anchored((await append(1))[0]);

test.each([
  ['one stale block number', (seen) => (call) => call.method === 'eth_blockNumber' && !seen++],
  ['a node that stays behind', () => () => true],
])('%s takes nothing back and costs nothing, also after a restart', async (_, picker) => {
  await startOnNode();
  await anchorOneMore();
  await anchorOneMore();
  const state = async () => [await checkpoints(), await chain.provider.getBalance(wallet.address)];
  const before = await state();

  await service.restart(async () => node.lag(2, { when: picker(0) }));
  await manyRounds();
  expect(await state()).toEqual(before);
  node.restore();
  await manyRounds();
  expect(await state()).toEqual(before);
  expect([await announcedSizes(), warnings()]).toEqual([[1, 2], []]);
});

test('behind a balancer with a lagging node, each checkpoint is paid for and announced once', async () => {
  await startOnNode();
  await rpc('anvil_mine', '0x2');
  node.lag(2, { share: 0.3 });
  const sizes = [1, 2, 3, 4, 5, 6];
  const issued = new Map();
  while (issued.size < sizes.length) {
    const [hash] = await append(1);
    issued.set(hash, await anchored(hash));
  }
  await manyRounds();
  for (const [hash, inclusion] of issued) {
    expect(inclusion).toMatchObject(await inclusionOf(hash));
  }
  expect(await announcedSizes()).toEqual(sizes);
  expect(await chain.provider.getTransactionCount(wallet.address)).toBe(1 + sizes.length);
});

test('a node that stays behind is reported', async () => {
  await startOnNode({ CHAIN_STUCK_AFTER_MS: '500' });
  const [hash] = await append(1);
  const before = await anchored(hash);
  node.lag(1);
  await warned('The node is behind');
  await chainIsFailing();
  expect(await anchored(hash)).toEqual(before);
});

test("a lagging node does not make it store another account's checkpoint again", async () => {
  await start();
  proxy.cut();
  const [hash] = await append(3);
  const other = await chain.account();
  const contract = new Contract(registry.address, abi, wallet);
  await untilMined(await contract.grantRole(id('WRITER_ROLE'), other.address));
  const root = await rootAt(3n, subtreesIn(service.running.app.get(Database)));
  await untilMined(await contract.connect(other).storeCheckpoint(3n, root, []));
  proxy.restore();
  const before = await anchored(hash);

  service.environment.CHAIN_RPC_URL = node.url;
  const frozenAt = before.anchor.block_number - 1;
  node.stage(async (call, next) =>
    laggingNode((await chain.provider.getBlockNumber()) - frozenAt)(call, next),
  );
  await service.restart();
  await manyRounds();
  expect(await rowsOf('SELECT FROM chain_transactions')).toEqual([]);
  expect(await anchored(hash)).toEqual(before);
});

test('a stale answer does not let the log sign a second history', async () => {
  await startOnNode();
  await anchorOneMore();
  await rpc('anvil_mine', '0x1');
  // The database now lacks what the contract holds, as after a restore.
  const ours = await registry.latestCheckpoint();
  const leaf = Buffer.from(id('an entry that this database lacks').slice(2), 'hex');
  const root = await crypto.subtle.digest('SHA-256', Buffer.from([1, ...ours.root, ...leaf]));
  const contract = new Contract(registry.address, abi, wallet);
  await untilMined(await contract.storeCheckpoint(2n, new Uint8Array(root), [leaf]));
  await warned('neither in this log');

  node.lag(1);
  await append(1);
  await manyRounds();
  expect((await checkpoints()).map(({ size }) => size)).toHaveLength(1);
});

test('a chain that lost blocks and makes no new ones gets its checkpoints again', async () => {
  await startOnNode();
  await anchorOneMore();
  const snapshot = await rpc('evm_snapshot');
  await rpc('anvil_mine', '0x20');
  const lost = [await anchorOneMore(), await anchorOneMore()];

  await rpc('evm_revert', snapshot);
  await waitFor('both to be announced again', async () => (await announcedSizes()).length === 5);
  for (const { tree } of lost) expect(await registry.checkpointSize(tree.root)).toBe(tree.size);

  // What proved that loss proves nothing about the checkpoints that came after it.
  const after = await checkpoints();
  node.lag(2);
  await manyRounds();
  expect([await checkpoints(), await announcedSizes()]).toEqual([after, [1, 2, 3, 2, 3]]);
});
