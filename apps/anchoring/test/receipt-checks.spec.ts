import { newId, randomHex } from '@doorstep/kernel';
import { proofVerified, receiptCheckRequested, TOPICS } from '@doorstep/messages';
import { waitFor } from '@doorstep/testing';
import {
  anchored,
  backUp,
  chain,
  proxy,
  restartWith,
  rowsOf,
  service,
  start,
  wallet,
} from './anchoring-rig.js';

const at = new Date('2026-03-01T18:30:00Z');
const auditIds = async () =>
  (await rowsOf('SELECT id FROM audit_entries ORDER BY id')).map(({ id }) => id);

/** Returns the event's id. */
async function announce(record_hash) {
  const event_id = newId();
  await service.publish(proofVerified.of({ session_id: newId(), record_hash }, at), { event_id });
  await service.settled();
  return event_id;
}

/** The standing of each proof, which is given as its hash and those of its keys. */
async function check(...proofs) {
  const records = proofs.map(([hash, ...key_hashes]) => ({ id: newId(), hash, key_hashes }));
  await service.publish(receiptCheckRequested.of({ asked_at: at.toISOString(), records }, at));
  const { payload } = (await service.published(TOPICS.receiptChecks.name)).at(-1);
  return records.map(({ id }) =>
    ['anchored', 'pending', 'missing'].find((standing) => payload[standing].includes(id)),
  );
}

test('a proof counts as anchored only with its keys, and a check leaves the log idle', async () => {
  await start();
  const [old, fresh, lost] = [1, 2, 3].map(() => randomHex(32));
  await announce(old);
  await anchored(old);
  await chain.provider.send('anvil_setBalance', [wallet.address, '0x0']);
  await announce(fresh);
  expect(await check([old], [fresh], [old, fresh], [old, lost], [lost, old])).toEqual([
    'anchored',
    'pending',
    'pending',
    'pending',
    'missing',
  ]);
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 4 }]);
});

test('a record that is announced twice has one audit entry, the same one after a rebuild', async () => {
  await start();
  const backup = await backUp();
  const [twice, lost] = [randomHex(32), randomHex(32)];
  const first = await announce(twice);
  await announce(twice);
  await anchored(twice);
  expect(await auditIds()).toEqual([first]);

  proxy.cut();
  await restartWith({ DATABASE_URL: backup });
  // Called missing, it would be announced a third time, and that would be its audit entry.
  expect(await check([twice])).toEqual([undefined]);
  proxy.restore();
  await anchored(twice);
  await waitFor('the replay', async () => (await check([lost]))[0] === 'missing');
  expect(await auditIds()).toEqual([first]);
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 2 }]);
});
