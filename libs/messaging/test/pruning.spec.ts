import { createDatabase } from '@doorstep/testing';
import { MESSAGING_MIGRATIONS, migrate, openPool, pruneClaims } from '../src/index.js';

let pool;
beforeAll(async () => {
  pool = openPool(await createDatabase());
  await migrate(pool, MESSAGING_MIGRATIONS);
});
afterAll(() => pool.end());

test('all expired claims are pruned, even more than one statement takes, and no others', async () => {
  await pool.query(
    `INSERT INTO messaging.inbox (tenant_id, topic, event_id, claimed_at)
     SELECT gen_random_uuid(), 't', n, now() - make_interval(days => CASE n WHEN 7 THEN 13 ELSE 15 END)
     FROM generate_series(1, 50002) AS n`,
  );
  await pruneClaims(pool);
  expect((await pool.query('SELECT event_id FROM messaging.inbox')).rows).toEqual([
    { event_id: '7' },
  ]);
});
