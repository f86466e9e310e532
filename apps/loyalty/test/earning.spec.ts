import { newId } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';
import {
  daysAgo,
  disagreements,
  online,
  restaurant,
  startLoyalty,
  table,
  until,
} from './restaurant.js';
import { describeSameNumbers } from './same-number.js';

let service, shop;
beforeAll(async () => (service = await startLoyalty()), 60_000);
beforeEach(() => void (shop = restaurant(service)));
afterEach(async () => expect(await disagreements(service)).toEqual([]));
afterAll(() => service?.stop());

const c1 = { customerId: 'c1' };
const balances = (...members) => Promise.all(members.map((member) => member.balance()));

describe('payments', () => {
  test('a payment earns once under any event id, and equal halves in cash both earn', async () => {
    const member = await shop.enrol();
    const card = table.paid('b1', '19.99', { ...c1, ref: 't', tip: 5 });
    await shop.send(card, card);
    await shop.send(card, table.paid('b2', 10, c1), table.paid('b2', 10, c1));
    const envelope = { tenant_id: shop.tenantId, event_id: newId() };
    await service.publish([table.paid('b3', 1, c1), table.paid('b3', 1, c1)], envelope);
    await service.settled();
    expect((await member.ledger()).map(([, points]) => points)).toEqual([19, 10, 10, 1]);
  });

  test('an online payment earns for whoever placed the order, whichever event is first', async () => {
    const [member, browser] = [await shop.enrol(), await shop.enrol('c2')];
    await shop.send(online.paid('o1', 20), online.placed('o2', 'c1'), online.browsed('o3', 'c2'));
    await shop.send(online.placed('o1', 'c1'), online.paid('o2', 3), online.paid('o3', 100));
    expect(await balances(member, browser)).toEqual([23, 100]);
    await shop.send(online.placed('o3', 'c1'), online.browsed('o1', 'c2'));
    expect(await balances(member, browser)).toEqual([123, 0]);
  });

  test('a bill and an online order with one id are two orders', async () => {
    const member = await shop.enrol();
    await shop.send(
      table.paid('7', 10, { ...c1, ref: 't' }),
      online.placed('7', 'c1'),
      online.paid('7', 5, { ref: 't' }),
      online.cancelled('7'),
    );
    expect(await member.balance()).toBe(10);
  });

  test('a customer who enrols after paying gets the points, less refunds', async () => {
    await shop.send(
      table.paid('b', 30, c1),
      table.refunded('b', 'r', 10),
      online.placed('o', 'c1'),
      online.paid('o', 5),
    );
    expect(await shop.standings('b')).toEqual(['not_enrolled']);
    expect(await (await shop.enrol()).balance()).toBe(25);
  });

  test('but not once the claim window has passed', async () => {
    await shop.program({ claim_window: 'PT1S' });
    await shop.send(table.paid('b', 30, c1));
    await until(Date.now() + 1000);
    const member = await shop.enrol();
    await shop.send(table.refunded('b', 'r', 1));
    expect([await member.balance(), await shop.standings('b')]).toEqual([0, ['before_enrolment']]);
  });

  test('what is paid during a suspension never earns, whenever it is heard of', async () => {
    const member = await shop.enrol();
    await shop.send(table.paid('early', 50, c1));
    await member.suspend();
    const slow = table.paid('slow', 100, c1);
    await shop.send(
      table.paid('during', 200, c1),
      table.paid('before', 7, { ...c1, at: daysAgo(1) }),
      table.refunded('early', 'r', 10),
    );
    expect(await member.balance()).toBe(40);
    await member.reactivate();
    await shop.send(slow);
    expect([await member.balance(), await shop.standings('slow')]).toEqual([47, ['suspended']]);
  });

  test('an absurd payment is parked, and odd times are taken as they come', async () => {
    const member = await shop.enrol();
    const at = (year) => ({ ...c1, processedAt: `${year}-01-01T00:00:00Z` });
    await shop.send(
      table.paid('a', 1, at('0001')),
      table.paid('b', '999999999999.99', c1),
      table.paid('c', 2, at('9999')),
    );
    const account = await member.read();
    expect([account.balance, account.recent_transactions[1].occurred_at]).toEqual([
      3,
      '0001-01-01T00:00:00.000Z',
    ]);
    const { rows } = await service.pool.query('SELECT reason FROM messaging.dead_letters');
    expect(rows).toEqual([{ reason: expect.stringContaining('loyalty.payment_too_large') }]);
  });
});

describe('claims', () => {
  test('a payment that named nobody is claimed once, and its refund follows it', async () => {
    const members = [await shop.enrol(), await shop.enrol('c2')];
    await shop.send(table.paid('b', 40));
    const answers = await Promise.all([...members, ...members].map((m) => m.claim('b')));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    await shop.send(table.refunded('b', 'r', 15));
    expect((await balances(...members)).sort()).toEqual([0, 25]);
  });

  test('each guest claims their own part of a split bill', async () => {
    const [one, two] = [await shop.enrol(), await shop.enrol('c2')];
    await shop.send(table.paid('b', 10), table.paid('b', 10), table.paid('b', 25, { ref: 't' }));
    expect(await outcome(one.claim('b'))).toEqual([409, 'loyalty.claim_ambiguous']);
    await ok(one.claim('b', { amount: '10.00' }));
    expect(await outcome(one.claim('b', { amount: 10 }))).toEqual([
      409,
      'loyalty.payment_already_claimed',
    ]);
    await ok(two.claim('b', { amount: 10 }));
    await ok(two.claim('b', { transaction_ref: 't' }));
    expect(await balances(one, two)).toEqual([10, 35]);
  });

  test('a claim that is late, unknown or outside the programme is refused', async () => {
    const member = await shop.enrol();
    await shop.program({ location_ids: ['north'] });
    await shop.send(
      table.paid('old', 5, { at: daysAgo(31) }),
      table.paid('south', 5, { locationId: 'south' }),
      online.paid('web', 5),
    );
    expect(await outcome(member.claim('old'))).toEqual([409, 'loyalty.claim_too_late']);
    expect(await outcome(member.claim('south'))).toEqual([409, 'loyalty.payment_earns_nothing']);
    expect(await outcome(member.claim('web'))).toEqual([404, 'loyalty.payment_not_found']);
  });
});

describe('refunds', () => {
  test('refunds and a cancellation take back once, and no more than was earned', async () => {
    const member = await shop.enrol('c1', 100);
    await shop.send(online.placed('o', 'c1'), online.paid('o', '19.99'));
    const refund = online.refunded('o', 'r1', '5.50');
    await shop.send(
      refund,
      refund,
      online.cancelled('o', true),
      online.cancelled('o'),
      online.refunded('o', 'r2', 500),
    );
    expect((await member.ledger()).slice(1)).toEqual([
      ['payment', 19],
      ['refund', -5],
      ['cancellation', -14],
    ]);
  });

  test('a cancellation that gives no money back leaves the points', async () => {
    const member = await shop.enrol();
    await shop.send(online.placed('o', 'c1'), online.paid('o', 9), online.cancelled('o', false));
    expect(await member.balance()).toBe(9);
  });

  test('a refund that names no payment comes off the newest, even one that is heard of later', async () => {
    const [one, two] = [await shop.enrol(), await shop.enrol('c2')];
    await shop.send(
      table.paid('b', 30, { ...c1, at: daysAgo(3) }),
      table.refunded('b', 'r', 25, { at: daysAgo(1) }),
    );
    await shop.send(table.paid('b', 20, { customerId: 'c2', at: daysAgo(2) }));
    expect(await balances(one, two)).toEqual([25, 0]);
  });

  test('spent points become a debt that later earnings settle first', async () => {
    const member = await shop.enrol();
    await shop.send(table.paid('b', 50, c1));
    await ok(member.redeem(40));
    await shop.send(table.refunded('b', 'r', 50), table.paid('b2', 15, c1));
    expect(await member.read()).toMatchObject({ balance: 0, debt: 25, lifetime_points: 15 });
    expect(await outcome(member.redeem(1))).toEqual([409, 'loyalty.not_enough_points']);
    expect(await ok(member.accrue(30))).toMatchObject({ balance: 5, debt: 0 });
    expect((await shop.events()).slice(1).map((e) => e.payload.balance)).toEqual([50, 10, 0, 0, 5]);
  });
});

describe('the programme', () => {
  test('a refund takes back at the rate and tier that the payment earned at', async () => {
    const member = await shop.enrol();
    const tiers = [{ name: 'Gold', min_lifetime_points: 100, multiplier: 1.5 }];
    await shop.program({ points_per_unit: 2, tiers });
    await shop.send(table.paid('b1', 50, c1), table.paid('b2', 10, c1));
    expect(await member.read()).toMatchObject({ balance: 130, tier: 'Gold' });
    const delayed = table.paid('b3', 10, c1);
    await shop.program({ points_per_unit: 10 });
    await shop.send(
      table.refunded('b1', 'r', 50),
      table.refunded('b2', 'r', 5),
      delayed,
      table.paid('b4', 1, c1),
    );
    expect((await member.ledger()).map(([, points]) => points)).toEqual([
      100, 30, -100, -15, 20, 10,
    ]);
  });

  test('a trial at one location earns only there, and the roll-out adds nothing to the past', async () => {
    const member = await shop.enrol();
    await shop.program({ location_ids: ['north'] });
    const south = table.paid('s', 100, { ...c1, ref: 't', locationId: 'south' });
    await shop.send(
      south,
      table.paid('n', 1, { ...c1, locationId: 'north' }),
      table.paid('nowhere', 200, c1),
    );
    await shop.send(online.paid('o', 2), online.placed('o', 'c1', { locationId: 'north' }));
    await shop.program({});
    await shop.send(south, table.paid('s2', 4, { ...c1, locationId: 'south' }));
    await shop.program({ enabled: false });
    await shop.send(table.paid('off', 400, c1));
    expect([await member.balance(), await shop.standings('s')]).toEqual([7, ['program_off']]);
  });

  test('tips earn if it says so, and amounts give exact points', async () => {
    const member = await shop.enrol();
    await shop.program({ points_per_unit: 100, include_tips: true });
    await shop.send(...[19.99, 0.29, '1.10'].map((amount) => table.paid(newId(), amount, c1)));
    await shop.send(table.paid('b', 1, { ...c1, tip: 0.57 }), table.refunded('b', 'r', 1.5));
    expect((await member.ledger()).map(([, points]) => points)).toEqual([1999, 29, 110, 157, -150]);
  });

  test('points expire, and a refund does not take them a second time', async () => {
    const member = await shop.enrol();
    await shop.program({ expire_after: 'PT2S' });
    await shop.send(table.paid('b', 50, c1));
    const { next_expiry } = await ok(member.redeem(20));
    expect(next_expiry.points).toBe(30);
    await until(next_expiry.at);
    expect(await member.read()).toMatchObject({ balance: 0, lifetime_points: 50 });
    await shop.send(table.refunded('b', 'r', 50));
    expect((await member.ledger()).slice(2)).toEqual([
      ['expiry', -30],
      ['expiry_reversal', 30],
      ['refund', -50],
    ]);
    expect(await member.read()).toMatchObject({ debt: 20, lifetime_points: 0 });
  });

  test('what was read can be sent back, and only a change makes a version', async () => {
    const read = () => ok(shop.api.get('/loyalty/program'));
    expect(await shop.program(await read())).toMatchObject({
      version: 0,
      points_per_unit: '1',
      location_ids: null,
      expire_after: null,
    });
    const changed = await shop.program({ points_per_unit: '0.50', expire_after: 'P10Y' });
    expect(await shop.program(changed)).toEqual(changed);
    expect((await ok(shop.api.get('/loyalty/program/versions'))).data).toEqual([changed]);
  });

  test.each([
    { points_per_unit: 0 },
    { points_per_unit: '1e3' },
    { points_per_unit: 0.0000001 },
    { expire_after: 'P0D' },
    { expire_after: 'P9999999Y' },
    { claim_window: '30 days' },
    { locations: ['north'] },
    { tiers: [1, 2].map((n) => ({ name: `T${n}`, min_lifetime_points: 5, multiplier: n })) },
  ])('%j is refused', async (terms) => {
    expect(await outcome(shop.api.send('PUT', '/loyalty/program', terms))).toEqual([
      400,
      'invalid_request',
    ]);
  });
});

describeSameNumbers(() => service);
