// A backlog comes in batches, and where one ends must make no difference.
import { newId } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import { MAX_BATCH_RECORDS } from '@doorstep/messaging';
import { ok } from '@doorstep/testing';
import { disagreements, online, restaurant, startLoyalty, table } from './restaurant.js';

let service;
beforeAll(async () => (service = await startLoyalty()), 60_000);
afterAll(() => service.stop());

/** Each list of facts begins a batch, and `filler` makes up the rest of it. */
const inBatches = (filler, ...lists) =>
  lists.flatMap((facts) =>
    Array.from({ length: MAX_BATCH_RECORDS }, (_, at) => facts[at] ?? filler(newId())),
  );

test('a bill that spans batches, next to each other or not, earns as if it came in one', async () => {
  const shop = restaurant(service);
  const [member, regular] = [await shop.enrol('c1'), await shop.enrol('regular')];
  const paid = (bill, amount, ref) => table.paid(bill, amount, { ref, customerId: 'c1' });
  await shop.send(paid('old', 1000, 'a'));
  await shop.send(
    ...inBatches(
      (bill) => table.paid(bill, 1, { customerId: 'regular' }),
      [paid('near', 10, 'a'), paid('far', 100, 'a'), table.refunded('old', 'r1', 200)],
      [paid('near', 10, 'a'), paid('near', 20, 'b'), table.refunded('old', 'r1', 200)],
      [table.refunded('far', 'r1', 30), table.refunded('near', 'r1', 5)],
      [paid('far', 100, 'a'), table.refunded('far', 'r1', 30), table.refunded('old', 'r2', 1)],
    ),
  );
  expect((await member.ledger()).map(([, points]) => points)).toEqual([
    1000, 10, 100, -200, 20, -30, -5, -1,
  ]);
  const fillers = 4 * MAX_BATCH_RECORDS - 11;
  expect(await regular.balance()).toBe(fillers);
  const balances = (await shop.events())
    .filter(({ payload }) => payload.account_id === regular.id && payload.kind === 'payment')
    .map(({ payload }) => payload.balance);
  expect(balances).toEqual(Array.from({ length: fillers }, (_, n) => n + 1));
  expect(await disagreements(service)).toEqual([]);
});

test('an online payment finds who placed its order, in any earlier batch', async () => {
  const shop = restaurant(service);
  const members = await Promise.all(['c1', 'c2', 'c3'].map((id) => shop.enrol(id)));
  await shop.send(online.placed('o3', 'c3'));
  await shop.send(
    ...inBatches(
      (order) => online.browsed(order),
      [online.placed('o1', 'c1'), online.placed('o2', 'c2')],
      [online.paid('o1', 1)],
      [online.paid('o2', 2), online.paid('o3', 3)],
    ),
  );
  expect(await Promise.all(members.map((member) => member.balance()))).toEqual([1, 2, 3]);
});

test('a payment that is refused late in a backlog is parked, and the others earn once', async () => {
  const shop = restaurant(service);
  const member = await shop.enrol('c1');
  const paid = (bill, amount = 1) => table.paid(bill, amount, { customerId: 'c1' });
  await shop.send(...inBatches(paid, [], [paid('huge', '999999999999')], []));
  expect(await member.balance()).toBe(3 * MAX_BATCH_RECORDS - 1);
  const { data } = await ok(shop.api.get('/services/loyalty/dead-letters'));
  expect(data.map(({ reason }) => reason)).toEqual([expect.stringContaining('payment_too_large')]);
  expect(await disagreements(service)).toEqual([]);
});

test('tenants in one backlog keep apart, and all of it can come again', async () => {
  const shops = [restaurant(service), restaurant(service), restaurant(service)];
  const members = await Promise.all(shops.map((shop) => shop.enrol('c1')));
  await service.restart(async () => {
    for (const bill of ['b1', 'b2']) {
      for (const [n, shop] of shops.entries()) {
        const cash = table.paid(bill, 10 ** n, { customerId: 'c1' });
        await service.publish([cash, cash], { tenant_id: shop.tenantId, event_id: bill });
      }
    }
  });
  const heard = (await service.published()).length;
  await service.restart(() =>
    queryOnce(service.environment.EVENT_LOG_URL, 'UPDATE event_log.positions SET next_offset = 0'),
  );
  expect((await service.published()).length).toBe(heard);
  expect(await Promise.all(members.map((member) => member.balance()))).toEqual([2, 20, 200]);
});

test('another event under a used id is parked, in whichever batch, and earns once if replayed', async () => {
  const shop = restaurant(service);
  const member = await shop.enrol('c1');
  const [first, second, third] = [1, 20, 300].map((n) => table.paid('b', n, { customerId: 'c1' }));
  const send = async (facts) => {
    await service.publish(facts, { tenant_id: shop.tenantId, event_id: '1' });
    await service.settled();
  };
  await send([...inBatches(() => first, [first, second]), third, third]);
  const parked = await shop.parked();
  expect(parked.map(({ reason }) => reason.split(':')[0])).toEqual(
    Array(3).fill('event_id_reused'),
  );
  expect(await member.balance()).toBe(1);

  for (const { id } of parked)
    await ok(shop.api.post(`/services/loyalty/dead-letters/${id}/replay`));
  await send([first, second, third]);
  expect([await member.balance(), await shop.parked()]).toEqual([321, []]);
});

test('an order that 0.1.0 stored as lists takes a refund, and is then stored with names', async () => {
  const shop = restaurant(service);
  const member = await shop.enrol('c1');
  await shop.send(table.paid('old', 50, { ref: 'card', customerId: 'c1' }));
  const at = Date.now();
  const payment = [
    ['card', true, '5000', '300', at, at],
    ['c1', 'north', 0, 'earned', ['c1', '1', null, 50]],
  ];
  const lists = [null, ['north', 2, at], false, [payment], [['r1', '0', at, null]]];
  const ofShop = 'WHERE tenant_id = $1';
  await service.pool.query(`UPDATE orders SET state = $2 ${ofShop}`, [
    shop.tenantId,
    JSON.stringify(lists),
  ]);

  await shop.send(table.refunded('old', 'r2', 20, { ref: 'card', at: new Date(at) }));
  expect(await member.balance()).toBe(30);
  const { rows } = await service.pool.query(`SELECT state FROM orders ${ofShop} AND paid`, [
    shop.tenantId,
  ]);
  expect(rows[0].state).toEqual({
    customer: null,
    location: { value: 'north', weight: 2, at },
    cancelled: false,
    payments: [
      {
        ...{ id: 'card', hasRef: true, amount: '50.00', tip: '3.00', paidAt: at, heardAt: at },
        ...{ customerId: 'c1', locationId: 'north', programVersion: 0, standing: 'earned' },
        earning: { customerId: 'c1', multiplier: '1', expiresAt: null, points: 30 },
      },
    ],
    refunds: [
      { id: 'r1', amount: '0.00', at, transactionRef: null, locationId: null },
      { id: 'r2', amount: '20.00', at, transactionRef: 'card', locationId: null },
    ],
  });
});
