// The steps of docs/deployment.md that come before the first start.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseEnv } from 'node:util';
import { abi } from '@doorstep/contracts';
import { queryOnce } from '@doorstep/local';
import { createDatabase, createEventLog, startTestChain } from '@doorstep/testing';
import { Contract, id, Wallet, ZeroHash } from 'ethers';
import { doorstep } from './local-stack.js';

const scratch = mkdtempSync(join(tmpdir(), 'doorstep-installation-'));
const keys = join(scratch, 'keys');
const envOf = (name) => ({ ...parseEnv(readFileSync(join(keys, `${name}.env`), 'utf8')) });
const makeKeys = () => doorstep(['keys', keys, '--origin', 'example.com/doorstep']);

beforeAll(makeKeys);
afterAll(() => rmSync(scratch, { recursive: true }));

function runService(env, ...args) {
  const main = fileURLToPath(new URL('../../../apps/proximity/dist/main.js', import.meta.url));
  const { status, stdout } = spawnSync(process.execPath, [main, ...args], { env, timeout: 60_000 });
  return [status, JSON.parse(String(stdout).trim().split('\n').at(-1)).msg];
}

test('keys are private, shared only where they must be, and never overwritten', async () => {
  const [gateway, delivery] = [envOf('gateway'), envOf('delivery')];
  expect(statSync(join(keys, 'secrets.json')).mode & 0o777).toBe(0o600);
  expect(Object.keys(delivery).filter((name) => delivery[name] === gateway[name])).toEqual([
    'PRINCIPAL_SECRET',
  ]);
  expect(await makeKeys()).toEqual({
    code: 1,
    output: expect.stringContaining('never overwritten'),
  });
  expect(envOf('gateway')).toEqual(gateway);
});

test('the contract lands once, where the keys say, under the administrator that is named', async () => {
  const chain = await startTestChain();
  try {
    const { CHAIN_CONTRACT, CHAIN_PRIVATE_KEY } = envOf('anchoring');
    const [admin, account] = [Wallet.createRandom().address, new Wallet(CHAIN_PRIVATE_KEY).address];
    const deploy = (...flags) =>
      doorstep(
        ['deploy-contract', '--env', join(keys, 'anchoring.env'), '--admin', admin, ...flags],
        {
          env: { CHAIN_RPC_URL: chain.url },
        },
      );
    expect(await deploy()).toEqual({ code: 1, output: expect.stringMatching(/from 0x.* funds/i) });
    const deployed = { code: 0, output: `CHAIN_ID=31337\nCHAIN_CONTRACT=${CHAIN_CONTRACT}\n` };
    expect([await deploy('--fund'), await deploy()]).toEqual([deployed, deployed]);
    expect(await chain.provider.getTransactionCount(account)).toBe(1);

    const { hasRole } = new Contract(CHAIN_CONTRACT, abi, chain.provider);
    const roles = [
      [ZeroHash, admin],
      [ZeroHash, account],
      [id('WRITER_ROLE'), account],
    ];
    expect(await Promise.all(roles.map((pair) => hasRole(...pair)))).toEqual([true, false, true]);
  } finally {
    await chain.stop();
  }
});

test('a service refuses a published secret and an unmigrated database, until both are put right', async () => {
  const DATABASE_URL = await createDatabase();
  const env = {
    ...envOf('proximity'),
    DATABASE_URL,
    EVENT_LOG_URL: await createDatabase(),
    MIGRATE_AT_START: 'false',
  };
  expect(runService({ ...env, DATA_SECRET: 'local-only-data-secret-of-proximity' })).toEqual([
    1,
    expect.stringMatching(/^DATA_SECRET must not hold a well-known/),
  ]);
  expect(runService(env)).toEqual([1, expect.stringContaining('The database is behind')]);
  expect(runService({ DATABASE_URL }, 'migrate')).toEqual([0, 'migrated']);

  // An event from before a restore, which the service's consumer group has long passed.
  const log = await (await createEventLog('embedded', env.EVENT_LOG_URL)).open();
  const payload = {
    delivery_order_id: crypto.randomUUID(),
    order_id: 'A-1',
    version: 2,
    status: 'assigned',
    driver_id: 'north',
  };
  const event = {
    event_id: 'e-1',
    event_type: 'delivery.assigned',
    tenant_id: crypto.randomUUID(),
    occurred_at: new Date(),
    payload,
  };
  await log.publish([{ topic: 'delivery.events', key: '', value: JSON.stringify(event) }]);
  await log.close();
  await queryOnce(
    env.EVENT_LOG_URL,
    "INSERT INTO event_log.positions VALUES ('doorstep.proximity', 'delivery.events', 1)",
  );
  expect(runService(env, 'replay')).toEqual([0, 'stopped']);
  expect(await queryOnce(DATABASE_URL, 'SELECT event_id FROM messaging.inbox')).toEqual([
    { event_id: 'e-1' },
  ]);
});
