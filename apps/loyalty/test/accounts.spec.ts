import { newId } from '@doorstep/kernel';
import { dumpDatabase, ok, outcome, waitFor } from '@doorstep/testing';
import { disagreements, restaurant, startLoyalty, table, until } from './restaurant.js';

let service, shop;
beforeAll(async () => (service = await startLoyalty()), 60_000);
beforeEach(() => void (shop = restaurant(service)));
afterEach(async () => expect(await disagreements(service)).toEqual([]));
afterAll(() => service?.stop());

const statuses = async (answers) => (await Promise.all(answers)).map((a) => a.status).sort();
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const enrol = (customer_id, email, name = 'Sample Customer') =>
  shop.api.post('/loyalty/accounts', { customer_id, name, email });
const find = async (query) =>
  (await ok(shop.api.get(`/loyalty/accounts?${query}`))).data.map((a) => a.customer_id);

describe('accounts', () => {
  test('each of the five commands has its event, and none carries personal details', async () => {
    const member = await shop.enrol('c1', 100);
    const account = await ok(member.redeem(30, { order_ref: 'o-1' }));
    expect(account).toMatchObject({ status: 'active', balance: 70, lifetime_points: 100 });
    expect(account.recent_transactions).toMatchObject([
      { points: -30, reason: 'A reason', order_ref: 'o-1', balance: 70 },
      { points: 100, order_ref: null },
    ]);
    expect(await ok(member.suspend())).toMatchObject({
      status: 'suspended',
      suspension_reason: 'Under review',
    });
    expect(await ok(member.reactivate())).toMatchObject({
      status: 'active',
      suspension_reason: null,
    });

    const events = await shop.events();
    expect(events.map((e) => [e.event_type, e.payload.points, e.payload.balance])).toEqual([
      ['loyalty.account_enrolled', undefined, undefined],
      ['loyalty.points_accrued', 100, 100],
      ['loyalty.points_redeemed', 30, 70],
      ['loyalty.account_suspended', undefined, undefined],
      ['loyalty.account_reactivated', undefined, undefined],
    ]);
    expect(JSON.stringify(events)).not.toMatch(/Sample|example\.com|A reason|Under review/);
  });

  test('an email and a customer id have one account each, even in a race', async () => {
    expect(await statuses(times(5, (n) => enrol(`c${n}`, ' Émile@Example.com ')))).toEqual([
      201, 409, 409, 409, 409,
    ]);
    expect(await outcome(enrol('other', 'e\u0301MILE@example.COM'))).toEqual([
      409,
      'loyalty.email_taken',
    ]);
    const [winner] = await find(`email=${encodeURIComponent(' éMILE@example.com')}`);
    expect(await outcome(enrol(winner, 'new@example.com'))).toEqual([
      409,
      'loyalty.already_enrolled',
    ]);
    const other = await shop.enrol('other');
    const change = (body) => shop.api.send('PATCH', other.path, body);
    expect(await outcome(change({ email: 'ÉMILE@example.com' }))).toEqual([
      409,
      'loyalty.email_taken',
    ]);
    expect(await ok(change({ name: 'Renamed' }))).toMatchObject({
      name: 'Renamed',
      email: 'other@example.com',
    });
  });

  test('members are found by part of a name, taken as plain text', async () => {
    await ok(enrol('a', 'a@example.com', 'Émile 100%'));
    await (await shop.enrol('b')).suspend();
    expect(await find('search=%C3%A9MI')).toEqual(['a']);
    expect(await find('search=%25')).toEqual(['a']);
    expect(await find('search=_')).toEqual([]);
    expect(await find('status=suspended')).toEqual(['b']);
    expect(await find('status=active')).toEqual(['a']);
    expect(await find('customer_id=b')).toEqual(['b']);
  });

  test('bad points get 400, too few or a suspension 409, and nothing changes', async () => {
    const member = await shop.enrol('c1', 10);
    for (const points of [0, -1, 1.5, '5', null, 2 ** 31, 1e300]) {
      const answers = [member.accrue(points), member.redeem(points), member.hold(points)];
      expect(await statuses(answers)).toEqual([400, 400, 400]);
    }
    expect(await outcome(member.redeem(11))).toEqual([409, 'loyalty.not_enough_points']);
    expect(await outcome(member.reactivate())).toEqual([409, 'loyalty.account_not_suspended']);
    await member.suspend();
    for (const answer of [member.accrue(1), member.redeem(1), member.hold(1), member.suspend()]) {
      expect(await outcome(answer)).toEqual([409, 'loyalty.account_suspended']);
    }
    expect(await member.ledger()).toEqual([['accrual', 10]]);
  });

  test('bad text and cursors get 400', async () => {
    const { path } = await shop.enrol();
    const emails = [
      'nobody',
      'a b@example.com',
      'a\0@example.com',
      '\ud800@example.com',
      `a@${'.'.repeat(1e5)}`,
    ];
    const cursor = Buffer.from('99999999999').toString('base64url');
    const answers = [
      ...emails.map((email) => enrol('x', email)),
      enrol('\0', 'x@example.com'),
      shop.api.get('/loyalty/accounts?email=%00'),
      shop.api.get(`/loyalty/accounts?cursor=${cursor}`),
      shop.api.get(`${path}/transactions?cursor=${cursor}`),
    ];
    expect(await statuses(answers)).toEqual(answers.map(() => 400));
  });

  test('of twenty redemptions at once against a balance that covers one, one succeeds', async () => {
    const member = await shop.enrol('c1', 100);
    expect(await statuses(times(20, () => member.redeem(60)))).toEqual([
      200,
      ...times(19, () => 409),
    ]);
    expect(await member.balance()).toBe(40);
  });

  test('a repeat under one Idempotency-Key counts once', async () => {
    const member = await shop.enrol();
    const send = () =>
      shop.api.post(
        `${member.path}/accruals`,
        { points: 5, reason: 'x' },
        { 'idempotency-key': 'k' },
      );
    expect(await statuses(times(3, send))).toEqual([200, 200, 200]);
    expect(await member.balance()).toBe(5);
  });

  test('the ledger is paged, and totals pass what 32 bits hold', async () => {
    const member = await shop.enrol();
    for (let n = 0; n < 12; n++) await ok(member.accrue(1e9 - n));
    const account = await member.read();
    expect([account.balance, account.recent_transactions.length]).toEqual([12e9 - 66, 10]);
    const seen = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await ok(
        shop.api.get(`${member.path}/transactions?limit=5${cursor && `&cursor=${cursor}`}`),
      );
      seen.push(...page.data.map(({ points }) => 1e9 - points));
      cursor = page.next_cursor;
    }
    expect(seen).toEqual(times(12, (n) => 11 - n));
  });

  test('an operator adjusts a balance either way, but not below zero', async () => {
    const member = await shop.enrol('c1', 10);
    await member.suspend();
    await ok(member.adjust(5));
    expect(await ok(member.adjust(-12))).toMatchObject({ balance: 3, lifetime_points: 10 });
    expect(await statuses([member.adjust(0), member.adjust(-4)])).toEqual([400, 409]);
  });

  test('other tenants find nothing, and roles are kept to their routes', async () => {
    const { path } = await shop.enrol('c1', 10);
    const body = { points: 1, reason: 'x' };
    const hold = await ok(shop.as('partner').post(`${path}/holds`, body));
    const { api } = restaurant(service);
    const foreign = [
      ...[path, `${path}/transactions`, `${path}/holds`, `/loyalty/holds/${hold.id}`].map((p) =>
        api.get(p),
      ),
      api.post(`${path}/redemptions`, body),
      api.post(`/loyalty/holds/${hold.id}/release`),
      shop.api.get(`/loyalty/accounts/${newId()}`),
    ];
    expect(await statuses(foreign)).toEqual(foreign.map(() => 404));
    expect((await ok(api.get('/loyalty/accounts'))).data).toEqual([]);
    const forbidden = [
      shop.as('auditor').post(`${path}/accruals`, body),
      shop.as('partner').post(`${path}/adjustments`, body),
      shop.as('partner').send('PUT', '/loyalty/program', {}),
      shop.as('partner').get('/loyalty/accounts/export'),
    ];
    expect(await statuses(forbidden)).toEqual(forbidden.map(() => 403));
  });

  test('the database refuses to rewrite the ledger', async () => {
    for (const sql of [
      'UPDATE ledger SET points = 1',
      'DELETE FROM ledger',
      'TRUNCATE ledger',
      'DELETE FROM accounts',
      'UPDATE accounts SET id = gen_random_uuid()',
      'DELETE FROM programs',
    ]) {
      await expect(service.pool.query(sql)).rejects.toThrow('is append-only');
    }
  });

  test('a name and an email can be erased while the ledger stays whole', async () => {
    const { id } = await ok(enrol('c1', 'zyxw@example.com', 'Zyxw'));
    const path = `/loyalty/accounts/${id}`;
    await ok(shop.api.post(`${path}/accruals`, { points: 5, reason: 'Birthday of Zyxw' }));
    await service.pool.query('DELETE FROM members WHERE account_id = $1', [id]);
    await service.pool.query('DELETE FROM notes WHERE account_id = $1', [id]);
    expect(await dumpDatabase(service.pool)).not.toMatch(/zyxw/i);
    expect(await ok(shop.api.get(path))).toMatchObject({
      name: null,
      email: null,
      balance: 5,
      recent_transactions: [{ points: 5, reason: 'Points added' }],
    });
  });
});

describe('holds', () => {
  const settle = (hold, how, body?) => shop.api.post(`/loyalty/holds/${hold.id}/${how}`, body);

  test('held points cannot be spent elsewhere, and a capture may take part of them', async () => {
    const member = await shop.enrol('c1', 100);
    const hold = await ok(member.hold(70, { order_ref: 'o-1' }));
    expect(await member.read()).toMatchObject({
      balance: 100,
      held_points: 70,
      available_points: 30,
    });
    expect(
      await statuses([member.redeem(31), member.hold(31), settle(hold, 'capture', { points: 71 })]),
    ).toEqual([409, 409, 409]);
    expect(await ok(settle(hold, 'capture', { points: 50 }))).toMatchObject({
      status: 'captured',
      captured_points: 50,
    });
    const account = await member.read();
    expect(account).toMatchObject({ balance: 50, available_points: 50 });
    expect(account.recent_transactions[0]).toMatchObject({ points: -50, order_ref: 'o-1' });
    await ok(settle(await ok(member.hold(50)), 'release'));
    expect(await member.read()).toMatchObject({ balance: 50, available_points: 50 });
  });

  test('a hold is settled once, however many try', async () => {
    const member = await shop.enrol('c1', 100);
    const hold = await ok(member.hold(10));
    expect(await statuses(times(6, () => settle(hold, 'capture')))).toEqual([
      200,
      ...times(5, () => 409),
    ]);
    expect(await outcome(settle(hold, 'release'))).toEqual([409, 'loyalty.hold_settled']);
    expect(await member.balance()).toBe(90);
  });

  test('a hold that nobody settles expires by itself', async () => {
    const member = await shop.enrol('c1', 100);
    const hold = await ok(member.hold(100, { ttl_seconds: 1 }));
    await until(hold.expires_at);
    expect((await settle(hold, 'capture')).body.facts).toEqual({ status: 'expired' });
    await waitFor(
      'the event',
      async () => (await shop.events()).at(-1).event_type === 'loyalty.hold_expired',
    );
    expect(await member.read()).toMatchObject({ available_points: 100 });
    expect((await ok(shop.api.get(`${member.path}/holds?status=expired`))).data).toMatchObject([
      { id: hold.id },
    ]);
  });

  test('a capture is honoured after a refund took the points, and leaves a debt', async () => {
    const member = await shop.enrol();
    await shop.send(table.paid('b', 50, { customerId: 'c1' }));
    const hold = await ok(member.hold(40));
    await shop.send(table.refunded('b', 'r', 30));
    await ok(settle(hold, 'capture'));
    expect(await member.read()).toMatchObject({ balance: 0, debt: 20, held_points: 0 });
  });
});
