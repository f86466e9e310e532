// The inbox is the messaging library's. It is tried here because that needs a real Prisma client.
import { newId } from '@doorstep/kernel';
import { MESSAGING_MIGRATIONS, migrate, openPool } from '@doorstep/messaging';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import { createDatabase, waitFor } from '@doorstep/testing';
import { Database } from '../src/database.js';

let pool, writes;
beforeAll(async () => {
  pool = openPool(await createDatabase());
  await migrate(pool, MESSAGING_MIGRATIONS);
  writes = new WritePath({ prisma: new Database(pool), pool, onEvents() {} });
});
afterAll(() => pool.end());

const BLOCKED = `SELECT FROM pg_stat_activity
  WHERE datname = current_database() AND wait_event = 'transactionid'`;

test.each(['consumeAll', 'consumeAllInSql'])(
  'when two batches race through %s, each event is handled once',
  async (way) => {
    const origin = systemOrigin('test', newId());
    const [shared, own] = ['in "both" {batches}', 'NULL'].map((id) => ({ id, topic: 't', origin }));
    const handled = [];
    const note = async ({ events }) => void handled.push(events.map(({ id }) => id));

    let second;
    await writes[way]([shared, shared], async (batch) => {
      await note(batch);
      second = writes[way]([shared, own], note);
      await waitFor('the other claim', async () => (await pool.query(BLOCKED)).rowCount > 0);
    });
    await second;
    expect(handled).toEqual([[shared.id], [own.id]]);
  },
);
