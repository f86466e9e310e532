import { createDatabase } from '@doorstep/testing';
import { inTransaction, isOutage, openPool } from '../src/index.js';

let pool;
beforeAll(async () => (pool = openPool(await createDatabase(), 1)));
afterAll(() => pool.end());

const LIMITS = `SELECT current_setting('statement_timeout') AS busy,
  current_setting('idle_in_transaction_session_timeout') AS idle`;

test('a transaction has time limits, which end with it', async () => {
  const inside = await inTransaction(pool, (db) => db.$queryRawUnsafe(LIMITS));
  expect(inside).toEqual([{ busy: '1min', idle: '1min' }]);
  expect((await pool.query(LIMITS)).rows).toEqual([{ busy: '0', idle: '0' }]);
});

test('running out of time counts as an outage, so the batch is tried again and not parked', async () => {
  const stuck = inTransaction(pool, async (db) => {
    await db.$executeRawUnsafe('SET LOCAL statement_timeout = 1');
    await db.$executeRawUnsafe('SELECT pg_sleep(60)');
  });
  expect(await stuck.catch(isOutage)).toBe(true);
});
