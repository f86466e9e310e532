import { formatMoney, parseMoney } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import { prove } from '@doorstep/testing';
import { deploy, HOME, Market, PERSON } from './market.js';
import { hireDriver } from './stories.js';

let stack, market, client, bank, north, south;
beforeAll(async () => {
  stack = await deploy(['fulfillment', 'anchoring', 'delivery', 'proximity']);
  market = new Market(stack);
  client = market.client;
  [bank, north, south] = await Promise.all([
    market.launch({ kind: 'payment', mishaps: ['repeat'] }),
    market.launch({ categories: ['groceries'], fee: '3.00' }),
    market.launch({
      categories: ['groceries', 'fuel'],
      fee: '4.50',
      handoffMethod: 'geofence_code',
    }),
  ]);
}, 180_000);
afterEach(() => [north, south].forEach((provider) => provider.mishaps.clear()));
afterAll(async () => {
  await market?.stop();
  await stack?.stop();
});

const BASKET = { groceries: '20.00', fuel: '40.10' };
const shopper = (policy?) => market.recipient(['groceries', 'fuel'], { policy });

/** Waits for the end, holds our books against the payment provider's, and returns each leg's story. */
async function ending(request) {
  const order = await market.closed(request);
  const { authorized, captured, released } = order.totals;
  expect(parseMoney(captured) + parseMoney(released)).toBe(parseMoney(authorized));
  for (const { id, payment } of order.legs) {
    const theirs = bank.books.get(id);
    for (const sum of ['authorized', 'captured', 'released'])
      expect(payment[sum]).toBe(formatMoney(theirs[sum]));
    expect(payment.sandbox).toBe(true);
  }
  const { data } = await market.until(
    `/audit?order_id=${order.order_id}&limit=200`,
    (page) => page.data.at(-1)?.event_type === 'order.closed',
  );
  expect(data[0].event_type).toBe('order.requested');
  expect(data.at(-1).details).toEqual({ status: order.status, authorized, captured, released });
  expect(JSON.stringify(data)).not.toMatch(/Sample Customer|555 0100|Example Street/);
  const told = data.filter(({ event_type }) => !/offer_received|excluded/.test(event_type));
  const stories = order.legs.map(({ id }) =>
    told
      .filter(({ subjects }) => subjects.leg_id === id)
      .map(({ event_type, rule }) => `${event_type} ${rule}`),
  );
  return { ...order, stories, trail: data };
}

const TO_THE_ROAD = [
  'provider.accepted accepted_in_time',
  'payment.authorized price_and_tolerance',
  'leg.verified before_dispatch',
  'leg.progressed released_to_provider',
  'leg.progressed provider_dispatched',
];
const toTheDoor = (method) => [
  'leg.progressed provider_arrived',
  'leg.verified before_handoff',
  `handoff.completed ${method}`,
  `leg.ended ${method}`,
  'payment.captured handoff_completed',
];
const [VERIFIED, CLOSED] = ['leg.verified before_routing', 'leg.closed money_settled'];

test('both legs succeed, and each provider learns only what its leg needs', async () => {
  const order = await ending(
    await market.order(await shopper({ price_tolerance_percent: 10 }), BASKET),
  );

  expect(order.status).toBe('fulfilled');
  expect(order.legs.map((leg) => leg.provider_id)).toEqual([north.id, south.id]);
  expect(order.totals).toEqual({
    authorized: '74.36',
    captured: '67.60',
    released: '6.76',
    refunded: '0.00',
  });
  const rest = 'authorization.released not_captured';
  expect(order.stories).toEqual([
    [VERIFIED, 'order.routed lowest_price', ...TO_THE_ROAD, ...toTheDoor('pin'), rest, CLOSED],
    [
      VERIFIED,
      'order.routed only_offer',
      ...TO_THE_ROAD,
      ...toTheDoor('geofence_code'),
      rest,
      CLOSED,
    ],
  ]);
  expect(new Set(order.trail.map((entry) => entry.correlation_id))).toEqual(
    new Set([order.correlation_id]),
  );
  expect(order.trail.find((entry) => entry.event_type === 'handoff.completed').actor.role).toBe(
    'provider',
  );

  const [groceries, fuel] = order.legs;
  const seen = (provider, leg) =>
    JSON.stringify(provider.calls.filter(({ payload }) => payload.leg_id === leg.id));
  expect(seen(north, groceries)).toContain(HOME.street);
  expect(seen(north, groceries)).not.toMatch(
    new RegExp(`fuel|sandbox_ok|${order.order_id}|${order.recipient_id}`),
  );
  expect(seen(north, fuel)).toBe('[]');
  expect(seen(south, groceries)).toContain('"latitude":39.1,');
  expect(seen(south, groceries) + seen(bank, fuel)).not.toMatch(
    /Sample Customer|555 0100|Example Street|39\.1012/,
  );
});

test('a rejected leg is rerouted at the next price', async () => {
  north.mishaps.add('reject');
  const order = await ending(await market.order(await shopper(), BASKET));

  expect([order.status, order.legs[0].provider_id]).toEqual(['fulfilled', south.id]);
  expect(order.totals).toMatchObject({ authorized: '69.10', captured: '69.10', released: '0.00' });
  expect(order.stories[0]).toEqual([
    VERIFIED,
    'order.routed lowest_price',
    'provider.rejected provider_rejected',
    'order.repriced rerouted',
    'order.routed only_offer',
    ...TO_THE_ROAD,
    ...toTheDoor('geofence_code'),
    CLOSED,
  ]);
});

test('when one leg fails late, only the other is captured', async () => {
  south.mishaps.add('fail_late');
  const order = await ending(await market.order(await shopper(), BASKET));

  expect(order.status).toBe('partially_fulfilled');
  expect(order.totals).toMatchObject({ authorized: '67.60', captured: '23.00', released: '44.60' });
  expect(order.stories[1].slice(2)).toEqual([
    ...TO_THE_ROAD,
    'leg.ended failed_after_dispatch',
    'leg.exception_raised failed_after_dispatch',
    'authorization.released failed_after_dispatch',
    CLOSED,
  ]);
  expect((await market.message('leg_ended', order.legs[1].id)).text).toContain(
    'You are not charged for it. The money that was held for it is being released.',
  );
  const { id } = await market.exceptionOf(order.legs[1], 'failed_after_dispatch');
  await client.post(`/fulfillment-exceptions/${id}/resolve`, { action: 'acknowledge' });
  expect((await client.get(`/providers/${south.id}/health`)).measures).toMatchObject({
    partial_fulfillments: 1,
    manual_interventions: 1,
  });
});

test('a consent that is revoked after acceptance stops its own leg and no other', async () => {
  south.mishaps.add('stall');
  const recipient = await shopper();
  const request = await market.order(recipient, BASKET);
  const fuel = await market.reaches(request.legs[1], 'dispatched');
  const { code } = (await market.message('handoff_code', fuel.id)).data;
  await client.post(`${recipient.consents.fuel}/revoke`);
  const { status, body } = await market.handOver(south, { leg_id: fuel.id, code, position: HOME });
  expect([status, body.detail]).toEqual([409, 'Do not hand this leg over: consent_revoked.']);

  const order = await ending(request);
  expect(order.legs.map((leg) => leg.outcome)).toEqual(['delivered', 'cancelled']);
  expect(order.totals).toMatchObject({ authorized: '67.60', captured: '23.00', released: '44.60' });
  expect(order.stories[1].slice(2)).toEqual([
    ...TO_THE_ROAD,
    'leg.ended consent_revoked',
    'authorization.released consent_revoked',
    CLOSED,
  ]);
  await market.until(
    `/providers/${south.id}/events?leg_id=${fuel.id}`,
    ({ data }) => data[0].event_type === 'leg.cancellation_confirmed',
  );
  await market.until(
    `/audit?recipient_id=${recipient.id}&event_type=consent.revoked`,
    ({ data }) => data.length === 1,
  );

  const metrics = await (
    await fetch(`http://127.0.0.1:${stack.service('fulfillment').settings.METRICS_PORT}/metrics`)
  ).text();
  expect(metrics).toMatch(
    new RegExp(`doorstep_provider_health{provider_id="${south.id}",measure="revocations".*} 1\\n`),
  );
});

test("a provider's time-out survives a restart, and the leg goes to the next", async () => {
  north.mishaps.add('silent');
  const request = await market.order(
    await shopper(),
    { groceries: '20.00' },
    { timeouts: { acceptance_seconds: 3 } },
  );
  expect((await market.reaches(request.legs[0], 'offered')).provider_id).toBe(north.id);
  await stack.restart('fulfillment');

  const order = await ending(request);
  expect([order.status, order.stories[0][2]]).toEqual(['fulfilled', 'provider.rejected timed_out']);
});

test("the chain's own fleet takes legs through Delivery, and a proof completes one", async () => {
  const { id } = await client.post('/providers', { name: 'Our drivers', kind: 'fleet' });
  const profile = {
    areas: [{ ...HOME, radius_metres: 5000 }],
    categories: ['meals', 'cakes'],
    handoff_methods: ['doorstep_proof'],
    standing_offer: { fee: '2.00', eta_minutes: 20 },
  };
  await market.api.send('PUT', `/providers/${id}/profile`, profile);
  await client.post(`/providers/${id}/certifications`);
  await market.until(`/providers/${id}`, ({ stage }) => stage === 'certified');
  await client.post(`/providers/${id}/launch`, { daily_cap: 10 });
  const device = await hireDriver(client, 'north');

  const request = await market.order(await market.recipient(['meals', 'cakes']), {
    meals: '10.00',
    cakes: '5.00',
  });
  const [meals, cakes] = request.legs;
  const deliveryOf = async (leg, status) =>
    (
      await market.until(
        `/delivery-orders?order_id=${leg.id}&status=${status}`,
        ({ data }) => data.length === 1,
      )
    ).data[0];
  const delivery = await deliveryOf(meals, 'pending');
  expect(delivery).toMatchObject({ customer: PERSON, destination: HOME, requires_proof: true });
  await client.post(`/delivery-orders/${delivery.id}/assign`, { driver_id: 'north' });
  await client.post(`/delivery-orders/${delivery.id}/dispatch`);
  await market.reaches(meals, 'dispatched');
  const proofId = await prove(client, device, meals.id);
  await deliveryOf(cakes, 'pending');
  await client.post(`/fulfillment-legs/${cakes.id}/cancel`);
  await deliveryOf(cakes, 'cancelled');

  const order = await ending(request);
  expect(order.totals).toMatchObject({ authorized: '19.00', captured: '12.00', released: '7.00' });
  expect(
    order.trail.find((entry) => entry.event_type === 'handoff.completed').subjects.proof_event_id,
  ).toBe(proofId);

  const events = openPool(stack.eventLog.settings.EVENT_LOG_URL);
  const { rows } = await events
    .query('SELECT topic, value FROM event_log.records')
    .finally(() => events.end());
  expect(rows.some(({ topic }) => topic === 'fleet.private')).toBe(true);
  expect(rows.map(({ value }) => value).join()).not.toMatch(
    /Sample Customer|555 0100|Example Street/,
  );
});

test("a partner's doorstep proof counts only if it is by the driver that the partner named", async () => {
  await market.launch({
    categories: ['flowers'],
    handoffMethod: 'doorstep_proof',
    driverId: 'named',
  });
  const request = await market.order(await market.recipient(['flowers']), { flowers: '9.00' });
  const leg = await market.reaches(request.legs[0], 'arrived');
  await prove(client, await hireDriver(client, 'other'), leg.id);
  const proofId = await prove(client, await hireDriver(client, 'named'), leg.id);

  const { trail } = await ending(request);
  expect(
    trail.find((entry) => entry.event_type === 'handoff.completed').subjects.proof_event_id,
  ).toBe(proofId);
});

test.each([
  ['KWD', '1.125', '0.255', '1.1255', { authorized: '1.476', captured: '1.38', released: '0.096' }],
  ['JPY', '1005', '300', '0.5', { authorized: '1396.00', captured: '1305.00', released: '91.00' }],
])(
  'every amount of a leg is in whole units of %s',
  async (currency, amount, fee, tooFine, totals) => {
    const abroad = await Market.ofNewTenant(stack, { currency });
    try {
      await Promise.all([
        abroad.launch({ kind: 'payment', currencies: [currency] }),
        abroad.launch({ categories: ['groceries'], fee }),
      ]);
      const buyer = await abroad.recipient(['groceries'], {
        policy: { price_tolerance_percent: 7 },
      });
      await expect(abroad.order(buyer, { groceries: tooFine })).rejects.toThrow(currency);
      const order = await abroad.closed(await abroad.order(buyer, { groceries: amount }));
      expect(order).toMatchObject({ status: 'fulfilled', totals });
    } finally {
      await abroad.stop();
    }
  },
);

test('fields that a route ignores are named through the gateway, on a replay too', async () => {
  const ignoredBy = async (asked) => {
    const { status, headers } = await asked;
    expect(status).toBeLessThan(300);
    return headers.get('x-ignored-fields');
  };
  const { api } = market;
  const path = `/recipients/${(await shopper()).id}`;
  const consent = {
    category: 'flowers',
    expires_at: '2030-01-01T00:00:00Z',
    address: HOME,
  };
  const post = () =>
    api.post(`${path}/consents?dry_run=true`, consent, { 'idempotency-key': 'once' });
  const names = '?dry_run, expires_at, address.latitude, address.longitude';
  expect([await ignoredBy(post()), await ignoredBy(post())]).toEqual([names, names]);
  expect(await ignoredBy(api.get('/recipients?limit=1&sort=name'))).toBe('?sort');
  expect(await ignoredBy(api.get(path))).toBeNull();

  const { id: leg_id } = (await ending(await market.order(await shopper(), { groceries: 1 })))
    .legs[0];
  expect(await ignoredBy(market.callback(north, 'leg.arrived', { leg_id, eta: 1 }))).toBe(
    'payload.eta',
  );
});
