// Part of earning.spec.ts, whose service it uses.
import { ok, outcome } from '@doorstep/testing';
import fc from 'fast-check';
import { from, online, restaurant, table } from './restaurant.js';

const [north, south] = ['north', 'south'].map((id) => (event) => from(id, event));
const [n, s] = [{ customerId: 'n' }, { customerId: 's' }];

export function describeSameNumbers(serviceOf) {
  let shop, members;
  const open = async () => {
    shop = restaurant(serviceOf());
    members = [await shop.enrol('n'), await shop.enrol('s')];
  };
  const balances = () => Promise.all(members.map((member) => member.balance()));
  const reasons = async () => (await shop.parked()).map(({ reason }) => reason);

  describe('bills with one number', () => {
    beforeEach(open);

    test("north's refund leaves south's member alone, though every reference repeats", async () => {
      await shop.send(
        north(table.paid('1002', 30, { ...n, ref: 't' })),
        south(table.paid('1002', 30, { ...s, ref: 't' })),
        north(table.refunded('1002', 'r', 10)),
      );
      expect(await balances()).toEqual([20, 30]);
      await shop.send(south(table.refunded('1002', 'r', 10, { ref: 't' })));
      expect(await balances()).toEqual([20, 20]);
    });

    test("a till's next day is another bill, even under the same reference", async () => {
      await shop.send(north(table.paid('7', 30, { ...n, ref: '1' })));
      const tomorrow = { ref: '1', at: new Date(Date.now() + 86_400_000) };
      const again = north(table.paid('7', 50, { ...s, ...tomorrow }));
      await shop.send(again, again, north(table.refunded('7', 'r', 10, tomorrow)));
      expect(await balances()).toEqual([30, 40]);
    });

    test('an event with no location finds the only bill that fits, or is parked', async () => {
      await shop.send(
        north(table.paid('b', 30, { ...n, ref: 'tn' })),
        table.refunded('b', 'r1', 1),
      );
      await shop.send(south(table.paid('b', 50, { ...s, ref: 'ts' })));
      await shop.send(table.refunded('b', 'r2', 5, { ref: 'ts' }), table.refunded('b', 'r3', 7));
      expect(await balances()).toEqual([29, 45]);
      expect(await reasons()).toEqual([expect.stringContaining('2 orders, at north, south')]);
    });

    test('a refund that comes first waits for its own payment', async () => {
      await shop.send(
        south(table.refunded('a', 'r', 1)),
        table.refunded('b', 'r', 2, { ref: 'ts' }),
      );
      await shop.send(table.refunded('c', 'r', 4));
      for (const bill of ['a', 'b', 'c']) {
        await shop.send(north(table.paid(bill, 100, { ...n, ref: 'tn' })));
        await shop.send(south(table.paid(bill, 100, { ...s, ref: 'ts' })));
      }
      expect(await balances()).toEqual([296, 297]);
    });

    test("a bill that named no location takes its refund, and not another till's payment", async () => {
      await shop.send(table.paid('b', 30, { ...n, ref: 't' }));
      await shop.send(south(table.paid('b', 50, { ...s, ref: 't' })));
      await shop.send(north(table.refunded('b', 'r', 10)), south(table.refunded('b', 'r', 5)));
      expect(await balances()).toEqual([20, 45]);
    });

    test('a claim says which location it means', async () => {
      await shop.send(north(table.paid('b', 30)), south(table.paid('b', 50)));
      const needsLocation = [409, 'loyalty.claim_needs_location'];
      expect(await outcome(members[0].claim('b'))).toEqual(needsLocation);
      await ok(members[0].claim('b', { location_id: 'north' }));
      expect(await outcome(members[0].claim('b'))).toEqual(needsLocation);
      await ok(members[1].claim('b'));
      expect(await balances()).toEqual([30, 50]);
    });

    test('those that 0.1.0 kept as one are told apart, and keep the points that they had', async () => {
      await shop.send(
        table.paid('b', 30, n),
        table.paid('b', 50, s),
        table.refunded('b', 'r1', 10),
      );
      const at = Date.now() - 1000;
      const payment = (id, cents, customer, location, points, paidAt) => [
        [id, true, cents, '0', paidAt, paidAt],
        [customer, location, 0, 'earned', [customer, '1', null, points]],
      ];
      const payments = [
        payment('tn', '3000', 'n', 'north', 30, at - 2),
        payment('ts', '5000', 's', 'south', 40, at - 1),
      ];
      const state = [null, ['south', 2, at], false, payments, [['r1', '1000', at, null]]];
      await serviceOf().pool.query('UPDATE orders SET state = $2 WHERE tenant_id = $1', [
        shop.tenantId,
        JSON.stringify(state),
      ]);
      expect(await balances()).toEqual([30, 40]);

      await shop.send(north(table.refunded('b', 'r2', 5)));
      expect(await balances()).toEqual([25, 40]);
      await shop.send(table.refunded('b', 'r3', 1), south(table.refunded('b', 'r2', 3)));
      expect([await balances(), (await reasons()).length]).toEqual([[25, 37], 1]);
    });
  });

  describe('online orders with one number', () => {
    beforeEach(open);

    test('are one order that moved, unless the tenant numbers them per location', async () => {
      const story = (id) => [
        north(online.placed(id, 'n')),
        north(online.paid(id, 30, { ref: 't' })),
        south(online.placed(id, 'n')),
        south(online.paid(id, 30, { ref: 't' })),
        south(online.refunded(id, 'r', 10)),
      ];
      await shop.send(...story('a'));
      expect(await balances()).toEqual([20, 0]);
      await shop.numberOrders('per_location');
      await shop.send(...story('b'));
      expect(await balances()).toEqual([70, 0]);
    });

    test.each(['chain_wide', 'per_location'])(
      'of two customers both earn, when numbers are %s',
      async (numbers) => {
        await shop.numberOrders(numbers);
        await shop.send(north(online.placed('1001', 'n')), online.paid('1001', 30, { ref: 't' }));
        await shop.send(
          south(online.placed('1001', 's')),
          south(online.paid('1001', 50, { ref: 't' })),
        );
        expect(await balances()).toEqual([30, 50]);
        await shop.send(online.cancelled('1001'), north(online.cancelled('1001')));
        expect([await balances(), (await reasons()).length]).toEqual([[0, 50], 1]);
      },
    );

    test.each([
      ['chain_wide', undefined],
      ['chain_wide', 'north'],
      ['per_location', 'north'],
    ])(
      "that comes round again leaves the first customer's points (%s, %s)",
      async (numbers, place) => {
        await shop.numberOrders(numbers);
        const on = (day, ...facts) =>
          shop.send(
            ...facts.map((fact) => ({
              ...from(place, fact),
              occurredAt: new Date(Date.UTC(2020, 0, day)),
            })),
          );
        await on(1, online.placed('1', 'n'), online.paid('1', 30, { ref: 'tn' }));
        await on(2, online.browsed('1', 's'), online.placed('1', 's'), online.paid('1', 50));
        expect(await balances()).toEqual([30, 50]);
        await on(3, online.refunded('1', 'r1', 1, { ref: 'tn' }), online.refunded('1', 'r2', 5));
        expect(await balances()).toEqual([29, 45]);
      },
    );

    test('a payment that came before its clash was known goes to its own customer', async () => {
      await shop.send(north(online.placed('o', 'n')), north(online.paid('o', 30, { ref: 't' })));
      await shop.send(
        south(online.paid('o', 50, { ref: 't' })),
        south(online.refunded('o', 'r', 60)),
      );
      await shop.send(south(online.placed('o', 's')), south(online.paid('o', 17)));
      expect(await balances()).toEqual([30, 7]);
    });
  });

  test("two restaurants with the same bill numbers never touch each other's points", async () => {
    const small = fc.integer({ min: 1, max: 2 });
    const step = fc.record({
      place: fc.constantFrom('n', 's'),
      isOnline: fc.constantFrom(false, false, true),
      isRefund: fc.constantFrom(false, false, true),
      number: small,
      id: small,
      hasRef: fc.boolean(),
      amount: fc.constantFrom(3, 10, 25),
      hour: fc.integer({ min: 1, max: 3 }),
    });
    const factsOf = ({ place, isOnline, isRefund, number, id, hasRef, amount, hour }, index) => {
      const channel = isOnline ? online : table;
      // No two at one time, or a random event id would say which payment is the newer.
      const at = new Date(Date.UTC(2020, 0, 1, hour, index));
      const more = { ref: hasRef ? `t${id}` : undefined, at, customerId: place };
      const moved = isRefund
        ? channel.refunded(`${number}`, `r${id}`, amount, more)
        : channel.paid(`${number}`, amount, more);
      const facts = isOnline ? [moved, online.placed(`${number}`, place)] : [moved];
      return facts.map((fact) => from(`at-${place}`, fact));
    };
    const ledgersAfter = async (steps, cut) => {
      await open();
      await shop.numberOrders('per_location');
      // A topic at a time, since the two are consumed side by side.
      for (const isOnline of [false, true]) {
        const facts = steps.filter((each) => each.isOnline === isOnline).flatMap(factsOf);
        await shop.send(...facts.slice(0, cut));
        await shop.send(...facts.slice(cut));
      }
      expect(await reasons()).toEqual([]);
      return Promise.all(members.map((member) => member.ledger()));
    };
    let refunds = 0;
    const isAsIfAlone = async (steps, cut) => {
      const together = await ledgersAfter(steps, cut);
      // With numbers of its own, each restaurant is as good as alone.
      const apart = steps.map((each) => ({ ...each, number: each.place + each.number }));
      expect(together).toEqual(await ledgersAfter(apart, cut));
      refunds += together.flat().filter(([kind]) => kind === 'refund').length;
    };
    const stories = fc.array(step, { minLength: 20, maxLength: 30 });
    await fc.assert(fc.asyncProperty(stories, fc.integer({ min: 1, max: 8 }), isAsIfAlone), {
      seed: 1002,
      numRuns: 10,
      endOnFailure: true,
    });
    expect(refunds).toBeGreaterThan(10);
  }, 120_000);
}
