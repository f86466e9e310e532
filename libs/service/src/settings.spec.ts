import { randomBytes } from 'node:crypto';
import { createLogger } from './logging.js';
import { readSettings, serviceSettings } from './settings.js';
import { wellKnownSecrets } from './well-known-secrets.js';

const valid = {
  DATABASE_URL: 'postgres://doorstep:database-password@db/delivery',
  PRINCIPAL_SECRET: 'p'.repeat(32),
  DATA_SECRET: 'd'.repeat(32),
  KAFKA_BROKERS: 'a:9092, b:9092',
};

test('an empty variable is unset, and a trailing newline is dropped', () => {
  const given = { ...valid, PORT: '', DATA_SECRET: `${valid.DATA_SECRET}\n` };
  expect(readSettings(serviceSettings, given)).toMatchObject({
    PORT: 3000,
    DATA_SECRET: valid.DATA_SECRET,
    KAFKA_BROKERS: ['a:9092', 'b:9092'],
    KAFKA_PARTITIONS: 5,
  });
});

test('every wrong setting is named at once, without its value', () => {
  const given = { ...valid, PORT: '80a', DATABASE_URL: undefined, DATA_SECRET: 'hunter2' };
  expect(() => readSettings(serviceSettings, given)).toThrow(
    new Error(
      'DATABASE_URL is required; PORT must be a whole number from 0 to 65535; ' +
        'DATA_SECRET must be at least 32 characters',
    ),
  );
  expect(() => readSettings(serviceSettings, { ...valid, KAFKA_BROKERS: '' })).toThrow(
    'KAFKA_BROKERS or EVENT_LOG_URL is required',
  );
});

test('secrets that anyone could know are named, and random ones pass', () => {
  const random = () => randomBytes(32).toString('hex');
  const known = {
    PRINCIPAL_SECRET: `local-only-${random()}`,
    DATA_SECRET: 'please-CHANGE-ME-before-you-go-to-production',
    ADMIN_KEY: '0123456789abcdef'.repeat(4),
    LOG_SIGNING_KEY: '1'.padStart(64, '0'),
    CHAIN_PRIVATE_KEY: 'ac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80',
    DATABASE_URL: 'postgres://doorstep:postgres@db/delivery',
  };
  expect(wellKnownSecrets(known)).toEqual(Object.keys(known));
  const fresh = Object.fromEntries(Object.keys(known).map((name) => [name, random()]));
  const urls = { DATABASE_URL: `postgres://a:${random()}@db/b`, PUBLIC_URL: 'https://example.com' };
  expect(wellKnownSecrets({ ...fresh, ...urls })).toEqual([]);
});

test('a log line is JSON, and holds no secret even when an error quotes one', () => {
  const lines = [];
  const settings = {
    ...valid,
    LOG_LEVEL: 'info',
    CHAIN_RPC_URL: 'https://node.example/v2/rpc-key-1',
  };
  const logger = createLogger('delivery', settings, { write: (line) => lines.push(line) });
  const error = new Error(
    `${settings.DATABASE_URL} ${settings.CHAIN_RPC_URL} ${valid.DATA_SECRET}`,
  );
  logger.error({ err: Object.assign(error, { parameters: ['a phone number'] }) }, 'failed');

  expect(JSON.parse(lines[0])).toMatchObject({
    level: 'error',
    service: 'delivery',
    err: {
      message: 'postgres://doorstep:[secret]@db/delivery https://node.example[secret] [secret]',
    },
  });
  expect(lines[0]).not.toMatch(/database-password|rpc-key-1|ddddd|phone number/);
});
