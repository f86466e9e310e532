import { abi, untilMined } from '@doorstep/contracts';
import { newId } from '@doorstep/kernel';
import { rootAt, verifyConsistency } from '@doorstep/merkle';
import { createDatabase, ok, outcome, waitFor } from '@doorstep/testing';
import { Contract, id, toQuantity } from 'ethers';
import { Database } from '../src/database.js';
import { subtreesIn } from '../src/log/tree-store.js';
import {
  anchored,
  append,
  chain,
  chainIsFailing,
  inclusionOf,
  latest,
  proxy,
  registry,
  rowsOf,
  rpc,
  service,
  start,
  wallet,
} from './anchoring-rig.js';

test('entries are proven against anchored checkpoints, each of which extends the last', async () => {
  await start();
  expect((await latest()).size).toBe(0n);
  const [first] = await append(3);
  const older = await anchored(first);
  const newer = await anchored((await append(10)).at(-1));
  expect([older.index, older.tree.size, newer.index, newer.tree.size]).toEqual([0n, 3n, 12n, 13n]);
  expect(await anchored(first)).toEqual(older);

  const anyone = service.as('anonymous');
  const { proof } = await ok(anyone.get('/log/consistency?from=3&to=13'));
  const hashes = proof.map((hash) => Buffer.from(hash, 'base64'));
  expect(verifyConsistency(older.tree, newer.tree, hashes)).toBe(true);
  for (const range of ['from=3&to=14', 'from=4&to=3', 'from=-1&to=3', 'from=1']) {
    expect((await outcome(anyone.get(`/log/consistency?${range}`)))[0]).toBe(400);
  }
  const stranger = service.as('auditor', { tenantId: newId() });
  expect(await inclusionOf(first, stranger)).toEqual({ status: 'pending' });
  expect((await service.published()).map((event) => event.payload.tx_hash)).toEqual(
    [older, newer].map(({ anchor }) => anchor.tx_hash),
  );
  await expect(rowsOf('DELETE FROM entries')).rejects.toThrow('append-only');
});

test('a full batch is sealed long before its time, and an idle log costs no gas', async () => {
  await start({ ANCHOR_INTERVAL_MS: '3600000', ANCHOR_BATCH_SIZE: '5' });
  const hashes = await append(5);
  await anchored(hashes[4]);
  const balance = await chain.provider.getBalance(wallet.address);

  await service.restart();
  const lookedAt = proxy.bytesPassed();
  await waitFor('many more looks at the chain', () => proxy.bytesPassed() > lookedAt + 30_000);
  expect(await chain.provider.getBalance(wallet.address)).toBe(balance);
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 5 }]);
});

test('replicas that append and anchor side by side keep one log, and waste no transaction', async () => {
  await start();
  // With an event log each, both replicas consume at once, as they do on Kafka's partitions.
  const twin = await start({ ...service.environment, EVENT_LOG_URL: await createDatabase() });
  const appended = [];
  for (let round = 0; round < 15; round++) {
    appended.push(...(await Promise.all([append(7), append(7, { through: twin })])).flat());
  }
  const indexes = [];
  for (const hash of appended) indexes.push(Number((await anchored(hash)).index));
  expect(indexes.sort((a, b) => a - b)).toEqual(appended.map((_, at) => at));
  const checkpoints = await rowsOf('SELECT size FROM checkpoints');
  expect(await chain.provider.getTransactionCount(wallet.address)).toBe(1 + checkpoints.length);
});

test('a checkpoint is handed out only once it has its confirmations', async () => {
  await start({ CHAIN_CONFIRMATIONS: '3' });
  const isMined = (size) =>
    waitFor(
      'mining',
      async () =>
        (await rowsOf(`SELECT FROM checkpoints WHERE size = ${size} AND tx_hash IS NOT NULL`))
          .length > 0,
    );
  const [first] = await append(1);
  await isMined(1);
  const [second] = await append(1);
  await isMined(2);
  expect(await inclusionOf(first)).toEqual({ status: 'pending' });
  await rpc('evm_mine');
  await anchored(first);
  expect(await inclusionOf(second)).toEqual({ status: 'pending' });
});

test('what is logged while the chain is down is anchored once it is back', async () => {
  await start();
  proxy.cut();
  await chainIsFailing();
  const hashes = [...(await append(2)), ...(await append(2)), ...(await append(2))];
  expect(await inclusionOf(hashes[0])).toEqual({ status: 'pending' });
  proxy.restore();
  for (const hash of hashes) await anchored(hash);
  expect((await rowsOf('SELECT FROM checkpoints')).length).toBeLessThanOrEqual(2);
});

test('after a reorganisation, every checkpoint that was handed out is anchored again', async () => {
  await start();
  await anchored((await append(2))[0]);
  const snapshot = await rpc('evm_snapshot');
  const lost = [];
  for (const count of [1, 4, 2]) lost.push(await anchored((await append(count))[0]));

  proxy.cut();
  await rpc('evm_revert', snapshot);
  // The account's nonces shift, so none of the saved transactions can simply be sent again.
  await untilMined(await wallet.sendTransaction({ to: wallet.address }));
  expect(await registry.checkpointSize(lost[0].tree.root)).toBe(0n);
  proxy.restore();
  await anchored((await append(1))[0]);
  for (const { tree } of lost) expect(await registry.checkpointSize(tree.root)).toBe(tree.size);
});

test('a transaction is saved before it is sent, and one that failed is sent again as it was', async () => {
  await start();
  await rpc('anvil_setBalance', wallet.address, '0x0');
  const [hash] = await append(1);
  await chainIsFailing();
  const saved = await rowsOf('SELECT hash FROM chain_transactions');
  await service.restart(() => rpc('anvil_setBalance', wallet.address, toQuantity(10n ** 20n)));
  expect(saved).toEqual([{ hash: (await anchored(hash)).anchor.tx_hash }]);
});

test('a stuck transaction is replaced at rising fees, up to the cap', async () => {
  await start({ CHAIN_STUCK_AFTER_MS: '100', CHAIN_MAX_FEE_GWEI: '6' });
  await rpc('evm_setAutomine', false);
  const [hash] = await append(1);
  await chainIsFailing();
  const signed = await rowsOf('SELECT hash, nonce FROM chain_transactions ORDER BY signed_at');
  expect(signed.length).toBeGreaterThan(2);
  expect(new Set(signed.map((tx) => tx.nonce))).toEqual(new Set([1]));

  await rpc('evm_mine');
  const { anchor } = await anchored(hash);
  const { maxFeePerGas } = await chain.provider.getTransaction(anchor.tx_hash);
  expect(anchor.tx_hash).toBe(signed.at(-1).hash);
  expect(maxFeePerGas > 5_400_000_000n && maxFeePerGas <= 6_000_000_000n).toBe(true);
});

test('a checkpoint that another authorised account stored is recognised', async () => {
  await start();
  proxy.cut();
  const [hash] = await append(3);
  const [size, root] = [3n, await rootAt(3n, subtreesIn(service.running.app.get(Database)))];
  const sent = await new Contract(registry.address, abi, wallet).storeCheckpoint(size, root, []);
  await untilMined(sent);
  proxy.restore();
  expect((await anchored(hash)).anchor.tx_hash).toBe(sent.hash);
});

test.each([
  [
    "holds another log's checkpoint",
    async () => {
      await untilMined(
        await new Contract(registry.address, abi, wallet).storeCheckpoint(1, id('other'), []),
      );
    },
  ],
  [
    'does not let the account write',
    async () => ({ CHAIN_PRIVATE_KEY: (await chain.account()).privateKey }),
  ],
  ['is not there', async () => ({ CHAIN_CONTRACT: wallet.address })],
  ['is on another chain', async () => ({ CHAIN_ID: '1' })],
])('nothing is sent to a contract that %s, and the log goes on', async (_, arrange) => {
  await start(await arrange());
  const [hash] = await append(2);
  await chainIsFailing();
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 2 }]);
  expect(await rowsOf('SELECT FROM chain_transactions')).toEqual([]);
  expect(await inclusionOf(hash)).toEqual({ status: 'pending' });
});
