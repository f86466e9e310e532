import { createDatabase } from '@doorstep/testing';
import { inTransaction, isOutage, openPool } from '../src/index.js';

let pool;
beforeAll(async () => (pool = openPool(await createDatabase(), 1)));
afterAll(() => pool.end());

test('running out of time counts as an outage, so the batch is tried again and not parked', async () => {
  const stuck = inTransaction(pool, async (db) => {
    await db.$executeRawUnsafe('SET LOCAL statement_timeout = 1');
    await db.$executeRawUnsafe('SELECT pg_sleep(60)');
  });
  expect(await stuck.catch(isOutage)).toBe(true);
});

test('a transaction in which a statement failed is not taken for committed', async () => {
  const work = (db) => db.$executeRawUnsafe('SELECT 1 / $1::integer', 0).catch(() => 0);
  await expect(inTransaction(pool, work)).rejects.toThrow('The transaction was rolled back');
});
