import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomHex } from '@doorstep/kernel';
import { isKeyName, noteSigner } from '@doorstep/merkle';
import { INNER_SERVICES } from '@doorstep/messages';
import { getCreateAddress, Wallet } from 'ethers';
import { describeFileProblem } from '../files.js';
import { heading, printLine, table } from '../terminal.js';
import { databasesSql } from './databases-sql.js';

export interface KeyOptions {
  readonly origin: string;
  readonly postgres: string;
}

type Values = Readonly<Record<string, string>>;

/** Writes each service's secrets as an env file and as a Kubernetes Secret, with the SQL for its role. */
export function makeKeys(dir: string, { origin, postgres }: KeyOptions): void {
  if (!isKeyName(origin)) throw new Error('--origin must have no spaces or plus signs.');
  const server = URL.parse(postgres);
  if (!server?.host || !/^postgres(ql)?:$/.test(server.protocol)) {
    throw new Error('--postgres must be a URL such as postgres://db.example.com:5432.');
  }
  const [principal, logSeed, chainKey] = [randomHex(32), randomHex(32), randomHex(32)];
  const account = new Wallet(chainKey).address;
  const own: Readonly<Record<string, Values>> = {
    gateway: { ADMIN_KEY: `dsk_${randomHex(32)}` },
    anchoring: {
      LOG_ORIGIN: origin,
      LOG_SIGNING_KEY: logSeed,
      CHAIN_PRIVATE_KEY: chainKey,
      // Where the account's first transaction puts it.
      CHAIN_CONTRACT: getCreateAddress({ from: account, nonce: 0 }),
    },
  };
  const services = ['gateway', ...INNER_SERVICES].map((name) => {
    const [role, password] = [`doorstep_${name.replaceAll('-', '_')}`, randomHex(24)];
    const url = Object.assign(new URL(server), { username: role, password, pathname: role });
    const values = {
      DATABASE_URL: url.href,
      PRINCIPAL_SECRET: principal,
      DATA_SECRET: randomHex(32),
    };
    return { name, values: { ...values, ...own[name] }, role, password };
  });
  const sql = databasesSql(services);
  const items = [
    ...services.map(({ name, values }) => secret(name, values)),
    secret('postgres', { POSTGRES_PASSWORD: randomHex(24), 'databases.sql': sql }),
  ];

  try {
    mkdirSync(dir, { mode: 0o700 });
  } catch (cause) {
    const exists = cause instanceof Error && 'code' in cause && cause.code === 'EEXIST';
    const problem = exists ? 'exists, and keys are never overwritten' : describeFileProblem(cause);
    throw new Error(`${dir} ${problem}. Name a new folder.`, { cause });
  }
  const write = (name: string, text: string): void =>
    writeFileSync(join(dir, name), text, { mode: 0o600 });
  for (const { name, values } of services) {
    write(
      `${name}.env`,
      Object.entries(values)
        .map((pair) => `${pair.join('=')}\n`)
        .join(''),
    );
  }
  write('databases.sql', sql);
  write('secrets.json', `${JSON.stringify({ apiVersion: 'v1', kind: 'List', items }, null, 2)}\n`);

  heading(`The secrets are in ${dir}`);
  table([
    ['Log key, to publish', noteSigner(origin, Buffer.from(logSeed, 'hex')).verifierKey],
    ['Account, to fund', account],
    ['Contract, to deploy', own.anchoring?.CHAIN_CONTRACT ?? ''],
  ]);
  printLine('\nKeep a copy somewhere safe: the databases cannot be opened without them.');
  printLine(
    'To send email, give the gateway both SMTP_URL and SMTP_FROM, a sender that the server accepts.',
  );
}

function secret(name: string, stringData: Values): object {
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name: `doorstep-${name}` }, stringData };
}
