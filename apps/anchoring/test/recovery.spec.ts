import { deployRegistry, Registry } from '@doorstep/contracts';
import { verifyConsistency } from '@doorstep/merkle';
import { TOPICS } from '@doorstep/messages';
import { createDatabase, ok, proxyFor, waitFor } from '@doorstep/testing';
import {
  anchored,
  append,
  backUp,
  chain,
  chainIsFailing,
  latest,
  logKey,
  proxy,
  registry,
  restartWith,
  rowsOf,
  service,
  start,
  stopAll,
  wallet,
} from './anchoring-rig.js';

test('a database restored from a backup is rebuilt, and hands out the same receipts', async () => {
  await start();
  const issued = new Map();
  const issue = async (count) => {
    const hash = (await append(count)).at(-1);
    issued.set(hash, await anchored(hash));
  };
  await issue(3);
  const backup = await backUp();
  for (const count of [1, 10_050, 4]) await issue(count);
  proxy.cut();
  const [neverSealed] = await append(2);
  await service.publishRaw(TOPICS.journal.name, 'not a batch');

  await restartWith({ DATABASE_URL: backup });
  // These take the places of the entries that the restore lost, until the chain can be read.
  const [sinceRestore] = await append(5);
  proxy.restore();

  for (const hash of [neverSealed, sinceRestore]) await anchored(hash);
  for (const [hash, { tlog_proofs, anchor }] of issued) {
    expect(await anchored(hash)).toMatchObject({ tlog_proofs, anchor });
  }
  const [inBackup, ...rebuilt] = issued.keys();
  expect(await anchored(inBackup)).toEqual(issued.get(inBackup));
  for (const hash of rebuilt) {
    const { anchor, anchored_at } = await anchored(hash);
    const { date } = await chain.provider.getBlock(anchor.block_number);
    expect(anchored_at).toBe(date.toISOString());
  }
  await waitFor(
    'the replay',
    async () => (await rowsOf('SELECT FROM pending_replays')).length === 0,
  );
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 10_065 }]);
  await expect(rowsOf('DELETE FROM entries')).rejects.toThrow('append-only');
});

test('a batch that was journalled but never anchored gives way to the one that was', async () => {
  await start();
  await anchored((await append(2))[0]);
  const [early, late] = [await backUp(), await backUp()];
  await chain.provider.send('anvil_setBalance', [wallet.address, '0x0']);
  const [orphan] = await append(3);
  await chainIsFailing();

  await restartWith({ DATABASE_URL: early });
  await chain.provider.send('anvil_setBalance', [wallet.address, '0xffffffffffffffff']);
  const [rival] = await append(3);
  const { tlog_proofs } = await anchored(rival);

  await restartWith({ DATABASE_URL: late });
  expect(await anchored(rival)).toMatchObject({ index: 2n, tlog_proofs });
  expect((await anchored(orphan)).index).toBe(5n);
});

test('a checkpoint goes to the chain only once its entries are in the journal', async () => {
  const eventLog = await proxyFor(await createDatabase());
  await start({ EVENT_LOG_URL: eventLog.url });
  proxy.cut();
  const [hash] = await append(2);
  eventLog.cut();
  proxy.restore();
  await waitFor('sealing', async () => (await rowsOf('SELECT FROM checkpoints')).length > 0);
  const lookedAt = proxy.bytesPassed();
  await waitFor('many more looks at the chain', () => proxy.bytesPassed() > lookedAt + 15_000);
  expect([await rowsOf('SELECT FROM chain_transactions'), (await latest()).size]).toEqual([[], 0n]);
  eventLog.restore();
  await anchored(hash);
  await stopAll();
  eventLog.close();
});

test('a contract can be corrected until receipts name it, and then only in local mode', async () => {
  await start({ CHAIN_CONTRACT: wallet.address });
  const [hash] = await append(2);
  await restartWith({ CHAIN_CONTRACT: registry.address });
  const before = await anchored(hash);

  const address = await deployRegistry(wallet);
  for (const change of [{ CHAIN_CONTRACT: address }, { CHAIN_ID: '1' }]) {
    await expect(start({ ...service.environment, ...change })).rejects.toThrow(
      `CHAIN_ID=31337 and CHAIN_CONTRACT=${registry.address}`,
    );
  }
  expect(await ok(service.as('anonymous').get('/log'))).toMatchObject({
    contract: registry.address,
  });
  expect(await anchored(hash)).toEqual(before);

  await restartWith({ CHAIN_CONTRACT: address, DOORSTEP_MODE: 'local' });
  expect(await ok(service.as('anonymous').get('/log'))).toMatchObject({ contract: address });
});

test.each(['the same', 'a new'])(
  'a successor key on %s contract keeps earlier receipts',
  async (which) => {
    await start();
    const [old] = await append(3);
    const before = await anchored(old);
    const [oldKey, first] = [logKey, await ok(service.as('anonymous').get('/log'))];
    const { environment } = service;
    const address = which === 'a new' ? await deployRegistry(wallet) : registry.address;
    const successor = { LOG_SIGNING_KEY: '22'.repeat(32), CHAIN_CONTRACT: address };
    await expect(start({ ...environment, ...successor })).rejects.toThrow('set LOG_SUCCEEDS');

    await restartWith({ ...successor, LOG_SUCCEEDS: first.verifier_key });
    expect(await ok(service.as('anonymous').get('/log'))).toMatchObject({
      contract: address,
      previous: [{ verifier_key: first.verifier_key, contract: registry.address }],
    });
    const contract = new Registry(address, chain.provider);
    const after = await anchored((await append(1))[0], { contract });
    expect(await anchored(old, { key: oldKey })).toEqual(before);

    const range = `from=3&to=${after.tree.size}`;
    const { proof } = await ok(service.as('anonymous').get(`/log/consistency?${range}`));
    const hashes = proof.map((hash) => Buffer.from(hash, 'base64'));
    expect(verifyConsistency(before.tree, after.tree, hashes)).toBe(true);
    await expect(start(environment)).rejects.toThrow('cannot be used again');
  },
);
