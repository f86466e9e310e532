// A peer that vanishes closes no socket. These wait out the real limits, so they run side by side.
import { pause } from '@doorstep/kernel';
import { BUSY, exclusively, inTransaction, isOutage, openPool } from '@doorstep/messaging';
import { Api, createDatabase, ok, proxyFor, testLogger } from '@doorstep/testing';
import { TestService, waitFor } from '@doorstep/testing';
import { Jobs } from '../../src/jobs.js';
import { heard, noted, notes, textsIn } from '../notes/notes-service.js';

const WITHIN_A_MINUTE = { timeoutMs: 60_000, everyMs: 200 };
const closers = [];
afterAll(async () => {
  for (const close of closers.reverse()) await close();
});

async function behindProxy(url) {
  const proxy = await proxyFor(url ?? (await createDatabase()));
  closers.push(() => proxy.close());
  return proxy;
}

function poolOn(url) {
  const pool = openPool(url);
  closers.push(() => pool.end());
  return pool;
}

/** The pools of two replicas on one database. The first goes through a proxy. */
async function twoReplicas() {
  const url = await createDatabase();
  const proxy = await behindProxy(url);
  const [vanishing, surviving] = [poolOn(proxy.url), poolOn(url)];
  closers.push(() => proxy.cut());
  return { proxy, vanishing, surviving };
}

test.concurrent('after a silent failover, health answers and all work resumes', async () => {
  const [database, eventLog] = [await behindProxy(), await behindProxy()];
  const settings = { DATABASE_URL: database.url, EVENT_LOG_URL: eventLog.url };
  const service = await TestService.start(notes, settings);
  closers.push(() => service.stop());
  const write = (text) => service.as('operator').post('/notes/transaction', { text });
  // Each connection that this leaves in the pool is a trap for one later statement.
  await Promise.all(Array.from({ length: 30 }, (_, n) => ok(write(`before ${n}`))));
  await service.settled();

  database.failOver();
  eventLog.failOver();
  const underWay = write('during');
  const health = () => new Api(service.url).get('~/health/ready');
  const patience = { ...WITHIN_A_MINUTE, patienceMs: 10_000 };
  expect(await waitFor('a report', health, { ...patience, timeoutMs: 0 })).toMatchObject({
    status: 503,
    body: { checks: { database: 'failing' } },
  });
  expect((await underWay).body).toMatchObject({ status: 503, code: 'unavailable' });
  await waitFor('health', async () => (await health()).body.status === 'ok', patience);

  await Promise.all(Array.from({ length: 30 }, (_, n) => ok(write(`after ${n}`))));
  await waitFor('the log', () =>
    service.publish(heard.of({ text: 'heard' }, new Date())).then(() => true),
  );
  await waitFor('the consumer', async () => (await textsIn(service.pool)).includes('heard'));
  expect(await service.published(noted.topic.name)).toHaveLength(61);
});

test.concurrent('a job passes on from a replica that vanishes, which is told to stop', async () => {
  const { proxy, vanishing, surviving } = await twoReplicas();
  const [first, second] = [new Jobs(vanishing, testLogger), new Jobs(surviving, testLogger)];
  closers.push(() => Promise.all([first.stop(), second.stop(), proxy.cut()]));
  const steps = [];
  first.every('anchor', 3_600_000, async (stopping) => {
    steps.push('the first began');
    await pause(3_600_000, stopping);
    steps.push('the first stopped');
  });
  await waitFor('the first replica', () => steps.length > 0);

  proxy.vanish();
  second.every('anchor', 3_600_000, async () => void steps.push('the second began'));
  await waitFor('the second replica', () => steps.length === 3, WITHIN_A_MINUTE);
  expect(steps.toSorted()).toEqual(['the first began', 'the first stopped', 'the second began']);
});

test.concurrent('the transactions of a replica that vanishes let go of their lock', async () => {
  const { proxy, vanishing, surviving } = await twoReplicas();
  const take = (db) => db.$executeRawUnsafe('SELECT pg_advisory_xact_lock(1)');
  const gone = Promise.withResolvers();
  closers.push(() => gone.resolve());
  // One holds it, and four more would get it one after the other.
  for (let n = 0; n < 5; n++) {
    inTransaction(vanishing, (db) => take(db).then(() => gone.promise)).catch(() => undefined);
  }
  const locks = `SELECT FROM pg_locks JOIN pg_database ON oid = database
    WHERE locktype = 'advisory' AND datname = current_database()`;
  await waitFor('five to ask', async () => (await surviving.query(locks)).rowCount === 5);

  proxy.vanish();
  const isFree = async () =>
    (await surviving.query('SELECT pg_try_advisory_xact_lock(1) AS held')).rows[0].held;
  expect(await waitFor('the lock', isFree, WITHIN_A_MINUTE)).toBe(true);
});

test.concurrent('a replica that is there keeps its lock through long work', async () => {
  const { vanishing: holder, surviving: other } = await twoReplicas();
  const unused = await other.connect();
  closers.push(() => unused.release(true));
  const held = await exclusively(holder, 'relay', async (_, lost) => {
    await unused.query('SELECT 1');
    // The server has now ended a session that was silent for less time than this work has taken.
    const ended = await new Promise((resolve) => unused.once('error', resolve));
    return [isOutage(ended), lost.aborted, await exclusively(other, 'relay', async () => 'ran')];
  });
  expect(held).toEqual([true, false, BUSY]);
});

test.concurrent(
  'a statement has a deadline even if only its own connection is silent',
  async () => {
    const { proxy, vanishing: pool } = await twoReplicas();
    const client = await pool.connect();
    await pool.monitor.query('SELECT 1');
    proxy.failOver();
    // The heartbeat goes on over a new connection, and sees nothing wrong.
    (await pool.monitor.connect()).release(true);
    const failure = await client.query('SELECT 1').catch((error) => error);
    client.release(true);
    expect([failure.message, isOutage(failure)]).toEqual(['Query read timeout', true]);
  },
);
