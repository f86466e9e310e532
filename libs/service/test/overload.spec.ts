import { once } from 'node:events';
import { connect } from 'node:net';
import { Api, ok, outcome, testLogger, TestService, waitFor } from '@doorstep/testing';
import { withConnection } from '@doorstep/messaging';
import { OutboxMonitor } from '../src/overload/outbox-monitor.js';
import { notes, textsIn, trouble } from './notes/notes-service.js';

const LIMIT = 5;
let service, operator, anyone;
beforeAll(async () => {
  service = await TestService.start(notes, {
    MAX_REQUESTS_UNDER_WAY: String(LIMIT),
    DATABASE_POOL_SIZE: String(LIMIT),
    MAX_OUTBOX_CHANGES: '3',
  });
  [operator, anyone] = [service.as('operator'), new Api(service.url)];
});
afterAll(() => service.stop());

const write = (text, more = {}) => operator.post('/notes/transaction', { text, ...more });
const read = () => outcome(operator.get('/notes/open'));
const [TAKEN, OVERLOADED] = [
  [200, undefined],
  [503, 'overloaded'],
];

/** Notes with this text stay in their transactions until `open` is called. */
function gateFor(text) {
  const { promise, resolve: open } = Promise.withResolvers();
  let waiting = 0;
  trouble.set(text, () => (waiting++, promise));
  return { open, holds: (count) => waitFor('the requests', () => waiting === count) };
}

async function sendRaw(body, length = body.length) {
  const socket = connect(Number(new URL(service.url).port), '127.0.0.1');
  await once(socket, 'connect');
  const headers = { ...operator.credentials(), 'content-type': 'application/json' };
  const lines = Object.entries({ ...headers, host: 'x', 'content-length': length }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  );
  socket.write(`POST /api/v1/notes/transaction HTTP/1.1\r\n${lines.join('')}\r\n${body}`);
  return socket;
}

test('a full service refuses at once and changes nothing, stays ready, and then recovers', async () => {
  const gate = gateFor('slow');
  const slow = Array.from({ length: LIMIT }, () => outcome(write('slow')));
  await gate.holds(LIMIT);

  const refused = await write('one too many');
  expect([refused.status, refused.body.code]).toEqual(OVERLOADED);
  expect(refused.headers.get('retry-after')).toBe('1');
  // The requests hold every connection of the pool.
  expect((await ok(anyone.get('~/health/ready'))).checks.database).toBe('ok');

  gate.open();
  expect(await Promise.all(slow)).toEqual(Array(LIMIT).fill(TAKEN));
  expect(await read()).toEqual(TAKEN);
  expect(await textsIn(service.pool)).not.toContain('one too many');
});

test('refusals and faults give their places back', async () => {
  trouble.set('broken', () => Promise.reject(new Error('A bug')));
  for (let round = 0; round <= LIMIT; round++) {
    expect([(await write('broken')).status, (await write(7)).status]).toEqual([500, 400]);
  }
});

test('a large body counts as several requests', async () => {
  const gate = gateFor('large');
  const large = [1, 2].map(() => ok(write('large', { mood: 'x'.repeat(600_000) })));
  await gate.holds(2);
  expect(await read()).toEqual(OVERLOADED);
  gate.open();
  await Promise.all(large);
});

test('work keeps its place after its caller hangs up, and a slow sender takes none', async () => {
  const many = (send) => Promise.all(Array.from({ length: LIMIT }, send));
  const dawdlers = await many(() => sendRaw('{', 100));
  const gate = gateFor('abandoned');
  const callers = await many(() => sendRaw('{"text":"abandoned"}'));
  await gate.holds(LIMIT);
  await Promise.all(callers.map((socket) => once(socket.end().resume(), 'close')));
  expect(await read()).toEqual(OVERLOADED);

  gate.open();
  await waitFor('room', async () => (await read())[0] === 200, { timeoutMs: 20_000 });
  for (const socket of dawdlers) socket.destroy();
});

test('while the relay falls behind, writes are refused and reads go on', async () => {
  await service.settled();
  await withConnection(service.pool, async (client) => {
    await client.query("SELECT pg_advisory_lock(hashtextextended('relay', 0))");
    const refusal = async () => (await write('more')).body.code;
    expect(await waitFor('a refusal', refusal)).toBe('events_backed_up');
    expect(await read()).toEqual(TAKEN);
    await client.query('SELECT pg_advisory_unlock_all()');
  });
  await waitFor('a write', () => ok(write('again')));
});

test('what an outage leaves in the outbox refuses nothing, unless it goes on growing', async () => {
  const [relay, outbox] = [{ problem: null }, { length: 0 }];
  const pool = { query: async () => ({ rows: [outbox] }) };
  const watch = new OutboxMonitor({ pool, relay, limit: 100 }, testLogger);
  await watch.stop();
  const isFullAt = async (length, problem = null) => {
    [outbox.length, relay.problem] = [length, problem];
    await watch.measure();
    return watch.isFull();
  };
  const story = [
    [100, null, false],
    [101, null, true],
    [5000, 'away', false],
    [6000, null, false],
    [4000, null, false],
    [4001, null, true],
    [50, null, false],
    [101, null, true],
  ];
  for (const [length, problem, isFull] of story) {
    expect([length, await isFullAt(length, problem)]).toEqual([length, isFull]);
  }
});
