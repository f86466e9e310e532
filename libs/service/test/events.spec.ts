import { newId } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import {
  createDatabase,
  createEventLog,
  EVENT_LOG_KINDS,
  ok,
  outcome,
  proxyFor,
  TestService,
  waitFor,
} from '@doorstep/testing';
import {
  heard,
  heardInBulk,
  noted,
  notes,
  refuseIt,
  textsIn,
  trouble,
} from './notes/notes-service.js';

describe.each(EVENT_LOG_KINDS)('consuming from the %s event log', (kind) => {
  let service, log, database, pool;
  beforeAll(async () => {
    const shared = await createEventLog(kind);
    const url = await createDatabase();
    [database, pool, log] = [await proxyFor(url), openPool(url), await shared.open()];
    service = await TestService.start(notes, { ...shared.settings, DATABASE_URL: database.url });
  });
  beforeEach(async () => {
    trouble.clear();
    await pool.query('TRUNCATE notes, messaging.dead_letters');
  });
  afterAll(async () => {
    await Promise.all([service.stop(), log.close(), pool.end()]);
    database.close();
  });

  const message = ({ type }, text, more = {}) =>
    JSON.stringify({
      event_id: newId(),
      event_type: type,
      tenant_id: service.tenantId,
      occurred_at: '2026-03-01T18:30:00Z',
      payload: { text },
      ...more,
    });
  // One key, so that all of them share a partition.
  const publish = (...values) =>
    log.publish(values.map((value) => ({ topic: heard.topic.name, key: 'one', value })));
  const textsUpTo = (last) =>
    waitFor(last, () => textsIn(pool).then((texts) => texts.includes(last) && texts));
  const parked = async (as = service.as('admin')) =>
    (await ok(as.get('/services/delivery/dead-letters'))).data;

  test('a replica that stops publishes first what its relay was not yet woken for', async () => {
    const line = `${noted.topic.name}\t"key"\t${message(noted, 'last words')}`;
    const add = 'INSERT INTO messaging.outbox (topics, lines) VALUES ($1, $2)';
    await pool.query(add, [[noted.topic.name], line]);
    await service.restart(async () => {
      expect((await pool.query('SELECT FROM messaging.outbox')).rowCount).toBe(0);
    });
  });

  test('order holds across handlers, repeats count once, and unknown types pass by', async () => {
    const [one, two] = [message(heard, 'one'), message(heardInBulk, 'two')];
    const unknown = JSON.stringify({ event_type: 'note.from_the_future' });
    await publish(
      one,
      two,
      two,
      unknown,
      message(heard, 'three'),
      one,
      message(heardInBulk, 'four'),
    );
    expect(await textsUpTo('four')).toEqual(['one', 'two', 'three', 'four']);
    expect(await parked()).toEqual([]);
  });

  test('a message that can never succeed does not block its partition', async () => {
    trouble.set('refused', refuseIt);
    trouble.set('bug', () => Promise.reject(new TypeError('a bug')));
    await publish(
      Buffer.of(0xc3, 0x28, 0),
      'not JSON',
      message(heard, 7),
      message(heard, 'no tenant', { tenant_id: 'nobody' }),
      ...['a', 'refused', 'b', 'bug', 'c'].map((text) => message(heardInBulk, text)),
    );
    expect(await textsUpTo('c')).toEqual(['a', 'b', 'c']);
    expect((await parked()).map((letter) => letter.reason)).toEqual([
      expect.stringContaining('not valid UTF-8'),
      expect.stringContaining('not valid JSON'),
      'The message is not a valid note.heard: payload.text must be a string',
      expect.stringContaining('tenant_id must be'),
      expect.stringContaining('note.refused'),
      'a bug',
    ]);
    expect(await parked(service.as('operator'))).toHaveLength(3);
    expect(await parked(service.as('operator', { tenantId: newId() }))).toEqual([]);
  });

  test('an operator replays a dead letter once its cause is gone, and it counts once', async () => {
    trouble.set('early', refuseIt);
    await publish(message(heard, 'early'), message(heard, 'next'));
    await textsUpTo('next');
    const [{ id }] = await parked();
    const replay = (as) => outcome(as.post(`/services/delivery/dead-letters/${id}/replay`));
    const operator = service.as('operator');
    expect(await replay(operator)).toEqual([409, 'dead_letter_failed_again']);

    trouble.clear();
    expect(await replay(service.as('operator', { tenantId: newId() }))).toEqual([404, 'not_found']);
    expect(await Promise.all([replay(operator), replay(operator)])).toEqual(
      Array(2).fill([200, undefined]),
    );
    expect(await textsIn(pool)).toEqual(['next', 'early']);
    expect(await parked()).toEqual([]);
  });

  test('an outage that outlasts the tries of a fault leaves no dead letter', async () => {
    let tries = 0;
    trouble.set('patient', () => {
      // The connection breaks in the middle of the transaction, six times over.
      if (++tries > 6) return;
      database.cut();
      database.restore();
    });
    await publish(message(heard, 'patient'), message(heard, 'behind it'));
    expect(await textsUpTo('behind it')).toEqual(['patient', 'behind it']);
    expect(tries).toBe(7);
    expect(await parked()).toEqual([]);
  });

  test('while the database is away, requests get 503 and the service is not ready', async () => {
    const operator = service.as('operator');
    database.cut();
    const refused = await operator.post('/notes/transaction', { text: 'lost' });
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
    expect((await operator.get('~/health/ready')).status).toBe(503);
    expect((await operator.get('~/health/live')).status).toBe(200);
    database.restore();
    await ok(operator.post('/notes/transaction', { text: 'kept' }));
    expect(await textsIn(pool)).toEqual(['kept']);
  });
});
