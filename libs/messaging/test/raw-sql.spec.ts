import { createDatabase } from '@doorstep/testing';
import fc from 'fast-check';
import { inTransaction, isOutage, numberArray, openPool, textArray } from '../src/index.js';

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

test('only what a transaction repeats is prepared, and its plan outlives a table being small', async () => {
  await pool.query(
    'CREATE TABLE small (id integer PRIMARY KEY); INSERT INTO small VALUES (1); ANALYZE small',
  );
  const [repeated, once] = ['SELECT FROM small WHERE id = $1', 'SELECT $1::integer'];
  const work = async (db) => {
    await db.$executeRawUnsafe(once, 1);
    for (let id = 0; id < 10; id++) await db.$executeRawUnsafe(repeated, id);
    return db.$queryRawUnsafe('SELECT name, statement FROM pg_prepared_statements');
  };
  expect(await inTransaction(pool, work)).toEqual([]);
  const prepared = await inTransaction(pool, work, { preparesRepeats: true });
  expect(prepared.map(({ statement }) => statement)).toEqual([repeated]);
  const { rows } = await pool.query(`EXPLAIN EXECUTE "${prepared[0].name}" (1)`);
  expect(rows[0]['QUERY PLAN']).toMatch(/^Index Only Scan/);
});

test('lists of text and of numbers reach PostgreSQL unchanged', async () => {
  const tricky = fc.constantFrom('', 'NULL', '{"a",\\}', '\n');
  const anyText = fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0'));
  const texts = fc.array(fc.option(fc.oneof(tricky, anyText)));
  const numbers = fc.array(fc.option(fc.oneof(fc.maxSafeInteger(), fc.double())));
  const same = fc.asyncProperty(texts, numbers, async (words, figures) => {
    const echo = 'SELECT $1::text[] AS words, $2::float8[] AS figures';
    const { rows } = await pool.query(echo, [textArray(words), numberArray(figures)]);
    expect(rows).toEqual([{ words, figures }]);
  });
  await fc.assert(same, { seed: 1, numRuns: 200 });
});

test('statements that were sent behind one that fails report its cause', async () => {
  const work = async (db) => {
    db.$executeRawUnsafe('SELECT 1 / $1::integer', 0).catch(() => {});
    await db.$queryRawUnsafe('SELECT 1');
  };
  await expect(inTransaction(pool, work)).rejects.toThrow('division by zero');
});
