// Importing this gives each test a chain with a contract, and stops the services that it starts.
import { deployRegistry, Registry } from '@doorstep/contracts';
import { newId, randomHex } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import {
  hashLeaf,
  openCheckpoint,
  parseTlogProof,
  parseVerifierKey,
  verifyInclusion,
} from '@doorstep/merkle';
import { driverAdded } from '@doorstep/messages';
import {
  ANVIL_CHAIN_ID,
  ok,
  proxyFor,
  startTestChain,
  TestService,
  waitFor,
} from '@doorstep/testing';
import { anchoring } from '../src/anchoring.module.js';

export let chain, proxy, wallet, registry, services, service, logKey;
export const rpc = (method, ...params) => chain.provider.send(method, params);

beforeEach(async () => {
  chain = await startTestChain();
  [proxy, wallet, services] = [await proxyFor(chain.url), await chain.account(), []];
  registry = new Registry(await deployRegistry(wallet), chain.provider);
});
afterEach(async () => {
  await Promise.all(services.map((running) => running.stop()));
  proxy.close();
  await chain.stop();
});

export async function start(settings = {}) {
  const started = await TestService.start(anchoring, {
    LOG_ORIGIN: 'example.com/log',
    LOG_SIGNING_KEY: '11'.repeat(32),
    ANCHOR_INTERVAL_MS: '50',
    CHAIN_RPC_URL: proxy.url,
    CHAIN_ID: String(ANVIL_CHAIN_ID),
    CHAIN_CONTRACT: registry.address,
    CHAIN_PRIVATE_KEY: wallet.privateKey,
    CHAIN_CONFIRMATIONS: '1',
    CHAIN_POLL_MS: '50',
    ...settings,
  });
  services.push(started);
  service = services[0];
  logKey = parseVerifierKey((await ok(service.as('anonymous').get('/log'))).verifier_key);
  return started;
}

export const stopAll = () => Promise.all(services.splice(0).map((each) => each.stop()));

/** Stops the service, copies its database, and starts it again. Returns the copy's URL. */
export async function backUp() {
  const { environment, tenantId } = service;
  await stopAll();
  const copy = new URL(environment.DATABASE_URL);
  const [original, name] = [copy.pathname.slice(1), `backup_${randomHex(8)}`];
  await queryOnce(process.env.TEST_DATABASE_URL, `CREATE DATABASE ${name} TEMPLATE ${original}`);
  copy.pathname = `/${name}`;
  Object.assign(await start(environment), { tenantId });
  return copy.href;
}

export async function restartWith(changes) {
  const { environment, tenantId } = service;
  await stopAll();
  Object.assign(await start({ ...environment, ...changes }), { tenantId });
}

/** Publishes changes, and returns the hashes of their audit entries, in the log's order. */
export async function append(count, { through = service } = {}) {
  const correlation_id = newId();
  const facts = Array(count).fill(driverAdded.of({ driver_id: 'north' }, new Date()));
  await through.publish(facts, { tenant_id: service.tenantId, correlation_id });
  await through.settled();
  const rows = await rowsOf(`SELECT encode(sha256(convert_to(record, 'UTF8')), 'hex') AS hash
    FROM audit_entries WHERE correlation_id = '${correlation_id}' ORDER BY id`);
  return rows.map(({ hash }) => hash);
}

export const inclusionOf = (hash, as = service.as('auditor')) =>
  ok(as.get(`~/internal/inclusions?hashes=${hash}`));
export const latest = async () =>
  openCheckpoint(await ok(service.as('anonymous').get('/log/checkpoint')), logKey);
export const rowsOf = async (sql) => (await service.pool.query(sql)).rows;
export const chainIsFailing = () =>
  waitFor('the chain check to fail', async () => {
    const { body } = await service.as('anonymous').get('~/health/ready');
    return body.status === 'degraded' && body.checks.chain === 'failing';
  });

/** Waits for the entry's proof, and holds it against the log's key and the contract. */
export async function anchored(hash, { key = logKey, contract = registry } = {}) {
  const inclusion = await waitFor('the anchor', () =>
    inclusionOf(hash).then((i) => i.status === 'anchored' && i),
  );
  const { index, siblings, checkpoint } = parseTlogProof(inclusion.tlog_proofs[0]);
  const tree = openCheckpoint(checkpoint, key);
  expect(verifyInclusion({ index, hash: hashLeaf(Buffer.from(hash, 'hex')) }, tree, siblings)).toBe(
    true,
  );
  expect(await contract.checkpointSize(tree.root)).toBe(tree.size);
  return { ...inclusion, index, tree };
}
