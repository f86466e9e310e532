import { Registry } from '@doorstep/contracts';
import { parseVerifierKey } from '@doorstep/merkle';
import { INNER_SERVICES } from '@doorstep/messages';
import { ANVIL_CHAIN_ID, createEventLog, Deployment, startTestChain } from '@doorstep/testing';
import { EVENT_LOG, restore, withPool } from './dumps.js';
import { settled } from './release.js';

/** Starts today's services on what a release stored. `beforeStart` gets each database's URL. */
export async function upgrade(release, scratch, { beforeStart, settings = {} }) {
  const urls = {};
  for (const [name, dump] of Object.entries(release.databases)) {
    urls[name] = await restore(name, dump, release.migrations, scratch);
  }
  // However old the recording is, the upgrade follows it within the topics' retention.
  await withPool(urls[EVENT_LOG], (pool) =>
    pool.query('UPDATE event_log.records SET published_at = now()'),
  );
  await beforeStart(urls);
  const chain = await startTestChain();
  let stack;
  const stop = async () => {
    await stack?.stop();
    await chain.stop();
  };

  // Private addresses stay refused, since the recorded webhooks' ports are no longer ours.
  const settingsOf = (name) => ({
    ...release.settings[name],
    ...settings,
    PRINCIPAL_SECRET: release.settings.gateway.PRINCIPAL_SECRET,
    ...(urls[name] && { DATABASE_URL: urls[name] }),
    ...(name === 'anchoring' && { CHAIN_RPC_URL: chain.url }),
  });
  try {
    await chain.provider.send('anvil_loadState', [release.chain]);
    const eventLog = await createEventLog('embedded', urls[EVENT_LOG]);
    stack = await Deployment.start(INNER_SERVICES, eventLog, settingsOf);
    await settled(stack);
  } catch (error) {
    await stop();
    throw error;
  }

  const { verifier_key, contract } = release.answers.find(({ name }) => name === 'GET /log').body;
  const registry = new Registry(contract, chain.provider);
  const checkpointSize = (root) => registry.checkpointSize(root);
  const witness = { chainId: ANVIL_CHAIN_ID, contract, checkpointSize };
  return { stack, stop, trust: { logKey: parseVerifierKey(verifier_key), witness } };
}
