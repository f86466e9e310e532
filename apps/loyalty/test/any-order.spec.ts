import { newId } from '@doorstep/kernel';
import { UPSTREAM_EVENTS } from '@doorstep/messages';
import { readerOf } from '@doorstep/messaging';
import fc from 'fast-check';
import { FromFrontOfHouse } from '../src/earning/from-front-of-house.js';
import { FromOnlineOrdering } from '../src/earning/from-online-ordering.js';
import { disagreements, online, restaurant, startLoyalty, table } from './restaurant.js';

let replicas;
beforeAll(async () => {
  const first = await startLoyalty();
  replicas = [first, await startLoyalty(first.environment)];
}, 60_000);
afterAll(() => Promise.all(replicas.map((replica) => replica.stop())));

const readers = new Map(UPSTREAM_EVENTS.map((event) => [event.type, readerOf(event)]));

/** Hands each topic's batch to both replicas at once, as in a rebalance, under different ids. */
async function deliver(tenant_id, facts, split = (batch) => [batch, batch.toReversed()]) {
  const work = [...Map.groupBy(facts, (fact) => fact.topic)].flatMap(([topic, batch]) =>
    split(batch).map((part, index) => {
      const events = part.map(({ type, payload, occurredAt }) => {
        const envelope = {
          event_id: newId(),
          event_type: type,
          occurred_at: occurredAt.toISOString(),
        };
        return readers.get(type)({ ...envelope, tenant_id, payload });
      });
      const adaptor = topic.startsWith('online') ? FromOnlineOrdering : FromFrontOfHouse;
      return replicas[index].running.app.get(adaptor).follow(events);
    }),
  );
  await Promise.all(work);
}

const CUSTOMERS = ['c1', 'c2'];
const customer = fc.constantFrom(...CUSTOMERS);
// Small amounts would seldom earn a point, so they get no more than their share.
const cents = fc.noBias(fc.integer({ min: 1, max: 5000 }));
const tick = fc.integer({ min: 0, max: 9 });

const anOrder = fc.record({
  isOnline: fc.boolean(),
  placedBy: customer,
  cancelled: fc.constantFrom(false, false, true),
  payments: fc.array(fc.record({ cents, tick, customer }), { minLength: 1, maxLength: 3 }),
  refunds: fc.array(fc.record({ cents, tick, of: fc.option(fc.nat(2), { freq: 2 }) }), {
    maxLength: 3,
  }),
});

/** Everything that happens, with each event twice, in any order. */
const aStory = fc
  .record({
    orders: fc.array(anOrder, { minLength: 2, maxLength: 3 }),
    redemptions: fc.array(fc.record({ customer, spare: fc.constantFrom(-1, 0, 0, 5) }), {
      minLength: 4,
      maxLength: 6,
    }),
    tenths: fc.integer({ min: 1, max: 50 }),
  })
  .chain(({ orders, redemptions, tenths }) => {
    const events = orders.flatMap(({ isOnline, placedBy, cancelled, payments, refunds }, n) => {
      const order = { order: `o${n}`, isOnline };
      return [
        ...payments.map((each, i) => ({ is: 'paid', ...order, ...each, i })),
        ...refunds.map((each, i) => ({ is: 'refunded', ...order, ...each, i })),
        ...(isOnline ? [{ is: 'placed', ...order, customer: placedBy }] : []),
        ...(isOnline && cancelled ? [{ is: 'cancelled', ...order }] : []),
      ];
    });
    const all = [
      ...events,
      ...events,
      ...redemptions.map((each) => ({ is: 'redeem', ...each })),
      { is: 'enrol', customer: 'c2' },
      { is: 'rate', tenths },
    ];
    return fc.noBias(fc.shuffledSubarray(all, { minLength: all.length }));
  });

function factOf({ is, order, isOnline, cents, tick, i, of, customer }) {
  const system = isOnline ? online : table;
  // Ahead of our clock, so that a payment gets the rate in force when it is first heard of.
  const at = new Date(Date.UTC(2100, 0, 1, tick ?? 0));
  const amount = (cents / 100).toFixed(2);
  if (is === 'paid') return system.paid(order, amount, { ref: `t${i}`, at, customerId: customer });
  if (is === 'refunded')
    return system.refunded(order, `r${i}`, amount, { ref: of === null ? undefined : `t${of}`, at });
  return is === 'placed' ? online.placed(order, customer) : online.cancelled(order);
}

/** Starts from nothing each time, and gives refunds back a cent at a time. */
function naivelyEarned(heard, who) {
  let points = 0;
  for (const events of Map.groupBy(heard.keys(), (event) => event.order).values()) {
    const all = (is) => events.filter((event) => event.is === is);
    if (all('cancelled').length > 0) continue;
    const payments = all('paid')
      .map((paid) => ({ ...paid, tenths: heard.get(paid) }))
      .sort((a, b) => b.tick - a.tick || b.i - a.i);
    const refunds = all('refunded').sort(
      (a, b) => (a.of === null) - (b.of === null) || a.tick - b.tick,
    );
    for (const refund of refunds) {
      for (let cent = 0; cent < refund.cents; cent++) {
        const open = payments.filter((p) => p.cents > 0 && (refund.of ?? p.i) === p.i);
        const from = open.find((p) => p.tick <= refund.tick) ?? open[0];
        if (from) from.cents--;
      }
    }
    for (const payment of payments) {
      const payer = payment.isOnline ? all('placed')[0]?.customer : payment.customer;
      if (payer === who) points += Math.floor((payment.cents * payment.tenths) / 1000);
    }
  }
  return points;
}

test('in any order and with repeats, balances agree with the ledger and a naive model', async () => {
  const seen = { debts: 0, redeemed: 0, refused: 0 };
  const play = async (story) => {
    const shop = restaurant(replicas[0]);
    const members = { c1: await shop.enrol('c1') };
    const [heard, spent] = [new Map(), { c1: 0, c2: 0 }];
    const net = (who) => naivelyEarned(heard, who) - spent[who];
    let [tenths, batch] = [10, []];
    for (const step of story) {
      if (step.order) {
        if (!heard.has(step)) heard.set(step, tenths);
        batch.push(factOf(step));
        continue;
      }
      const enrolling = step.is === 'enrol' && shop.enrol(step.customer);
      await deliver(shop.tenantId, batch);
      batch = [];
      if (enrolling) members[step.customer] = await enrolling;
      if (step.is === 'rate') await shop.program({ points_per_unit: (tenths = step.tenths) / 10 });
      if (step.is === 'redeem' && members[step.customer]) {
        // Close to the whole balance, so that a point's error shows and refunds leave debts.
        const points = Math.max(1, net(step.customer) - step.spare);
        const isCovered = net(step.customer) >= points;
        expect((await members[step.customer].redeem(points)).status).toBe(isCovered ? 200 : 409);
        if (isCovered) spent[step.customer] += points;
        seen[isCovered ? 'redeemed' : 'refused']++;
      }
    }
    await deliver(shop.tenantId, batch);
    for (const who of CUSTOMERS) {
      expect(await members[who].read()).toMatchObject({
        balance: Math.max(0, net(who)),
        debt: Math.max(0, -net(who)),
        lifetime_points: naivelyEarned(heard, who),
      });
      if (net(who) < 0) seen.debts++;
    }
    expect(await disagreements(replicas[0])).toEqual([]);
  };
  const numRuns = Number(process.env.LOYALTY_STORIES ?? 30);
  await fc.assert(fc.asyncProperty(aStory, play), { seed: 4, numRuns, endOnFailure: true });
  expect(Object.keys(seen).filter((kind) => seen[kind] === 0)).toEqual([]);
}, 280_000);

test('enrolments that race with payments on two replicas miss nothing', async () => {
  const shop = restaurant(replicas[0]);
  const halves = ([placed, paid]) => [[placed], [paid]];
  const members = await Promise.all(
    Array.from({ length: 12 }, async (_, n) => {
      const facts = [online.placed(`o${n}`, `c${n}`), online.paid(`o${n}`, 7)];
      return (await Promise.all([shop.enrol(`c${n}`), deliver(shop.tenantId, facts, halves)]))[0];
    }),
  );
  expect(await Promise.all(members.map((member) => member.balance()))).toEqual(
    members.map(() => 7),
  );
});
