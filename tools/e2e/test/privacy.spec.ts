import { parseVerifierKey } from '@doorstep/merkle';
import { INNER_SERVICES } from '@doorstep/messages';
import { openPool } from '@doorstep/messaging';
import { buildEvent, verifyReceipt, waitForReceipt } from '@doorstep/sdk';
import { dumpDatabase, ok, outcome, prove, waitFor } from '@doorstep/testing';
import { deploy, HOME, Market } from './market.js';
import { delivered, hireDriver } from './stories.js';

let stack, market, client, device, pools;
beforeAll(async () => {
  stack = await deploy(INNER_SERVICES);
  market = new Market(stack);
  ({ client } = market);
  pools = Object.fromEntries(
    [...stack.services].map(([name, { settings }]) => [name, openPool(settings.DATABASE_URL)]),
  );
  device = await hireDriver(client, 'north');
  await market.launch({ kind: 'payment' });
});
afterAll(async () => {
  await Promise.all([
    ...market.providers.map((each) => each.stop()),
    ...Object.values(pools).map((pool) => pool.end()),
  ]);
  await stack.stop();
});

const personNamed = (word, phone) => ({
  word,
  id: `customer-${[...word].reverse().join('')}`,
  name: `Customer ${word}`,
  phone: `+1 555 ${phone}`,
  email: `${word}@example.com`,
  street: `7 ${word} Lane`,
});

/** Which services' databases hold the person's name, email, street or phone, as text or as bytes. */
async function whoKnows({ word, phone }) {
  const needles = [word, phone].flatMap((text) => [text, Buffer.from(text).toString('hex')]);
  const knowing = [];
  for (const [name, pool] of Object.entries(pools)) {
    const dump = await dumpDatabase(pool);
    if (needles.some((needle) => dump.includes(needle))) knowing.push(name);
  }
  return knowing.sort();
}

/** Leaves the person's traces in every service that can hold any, and gives their receipt. */
async function live(who) {
  const { id: customer_id, name, phone, email, street } = who;
  const account = await client.post('/loyalty/accounts', {
    customer_id,
    name,
    email: email.toUpperCase(),
  });
  await client.post(`/loyalty/accounts/${account.id}/accruals`, {
    points: 5,
    reason: `Birthday of ${name}`,
  });
  const recipient = await client.post('/recipients', { name, phone });
  await client.post(`/recipients/${recipient.id}/attest`, { reference: `Passport of ${name}` });
  await client.post(`/recipients/${recipient.id}/consents`, {
    category: 'fuel',
    address: { ...HOME, street },
  });
  const request = await market.closed(
    await market.order(recipient, { fuel: '20.00' }, { destination: { ...HOME, street } }),
  );

  const order_id = `o-${customer_id}`;
  const payload = {
    onlineOrderId: order_id,
    customerId: customer_id,
    customerName: name,
    customerPhone: phone,
    fulfillmentType: 'DeliveryFulfillment',
    deliveryAddress: { streetAddress: street, deliveryCity: 'Kansas City' },
  };
  for (const type of ['FulfillmentSelected', 'OnlineOrderSubmitted'])
    await client.post('/events', buildEvent(`OnlineOrder.${type}`, payload));
  const { id } = await waitFor('the order', async () =>
    (await client.get(`/delivery-orders?order_id=${order_id}`)).data.find(
      (order) => order.customer.id,
    ),
  );
  await client.post(`/delivery-orders/${id}/assign`, { driver_id: 'north' });
  const receipt = await waitForReceipt(client, await prove(client, device, order_id));
  await delivered(client, id);
  const issue = { type: 'issues', data: { type: 'other', description: `${name} has a dog` } };
  await client.post('/drivers/north/sync', {
    operations: [{ id, delivery_order_id: id, occurred_at: new Date(), ...issue }],
  });

  const second = await client.post('/delivery-orders', {
    order_id: `again-${customer_id}`,
    customer: { name, phone, email },
    destination: { street, city: 'Kansas City' },
  });
  await client.post(`/delivery-orders/${second.id}/cancel`, { reason: `${name} is away` });
  const dispute = await client.post('/disputes', { order_id, reason: `Ring ${phone}` });
  const resolve = () =>
    client.post(`/disputes/${dispute.id}/resolve`, { outcome: 'settled', note: 'Done' });
  await waitFor('the feed', async () =>
    (await client.get('/events?event_type=dispute.opened')).data.some(
      (event) => event.payload.order_id === order_id,
    ),
  );
  return {
    receipt,
    resolve,
    paths: [
      `/delivery-orders/${id}`,
      `/delivery-orders/${id}/history`,
      `/loyalty/accounts/${account.id}`,
      `/recipients/${recipient.id}`,
      `/fulfillment-requests/${request.id}`,
    ],
  };
}

const reaches = ({ id }, status) =>
  waitFor(status, async () => (await client.get(`/privacy/erasures/${id}`)).status === status);
const EVERYWHERE = ['delivery', 'fulfillment', 'gateway', 'loyalty', 'proximity'];
const [asker, bystander, old] = [
  personNamed('qzaskr', '0101'),
  personNamed('qzbyst', '0102'),
  personNamed('qzold', '0103'),
];

test('an erasure waits out a hold, then leaves no trace in any database, and a kept receipt verifies', async () => {
  const [{ receipt, resolve, paths }, other] = [await live(asker), await live(bystander)];
  await Promise.all([resolve(), other.resolve()]);
  expect(await whoKnows(asker)).toEqual(EVERYWHERE);
  const who = { email: asker.email, phone: asker.phone.replaceAll(' ', '-') };
  const { services } = await client.post('/privacy/exports', who);
  expect(
    Object.keys(services)
      .filter((name) => /qzaskr|555 0101/.test(JSON.stringify(services[name])))
      .sort(),
  ).toEqual(['delivery', 'fulfillment', 'loyalty', 'proximity']);
  expect(JSON.stringify(services)).not.toContain(bystander.word);

  const hold = await client.post('/privacy/holds', {
    order_id: `o-${asker.id}`,
    reason: 'A claim',
  });
  const erasure = await client.post('/privacy/erasures', who);
  await reaches(erasure, 'held');
  expect(await whoKnows(asker)).toEqual(EVERYWHERE);
  await client.delete(`/privacy/holds/${hold.id}`);
  await reaches(erasure, 'completed');

  expect([await whoKnows(asker), await whoKnows(bystander)]).toEqual([[], EVERYWHERE]);
  for (const path of paths) await ok(market.api.get(path));
  expect(await outcome(market.api.get(`/deliveries/${receipt.record.event_id}/receipt`))).toEqual([
    404,
    'proof.not_found',
  ]);
  const logKey = parseVerifierKey((await client.get('/log')).verifier_key);
  expect((await verifyReceipt(receipt, { logKey })).valid).toBe(true);
});

test('an erasure waits for an open order, and must name someone', async () => {
  await client.post('/delivery-orders', {
    order_id: 'open',
    customer: { id: 'busy', name: 'A', phone: '555 0199' },
    destination: HOME,
  });
  await reaches(await client.post('/privacy/erasures', { customer_id: 'busy' }), 'waiting');
  for (const body of [{}, { name: 'A' }, { phone: '+' }])
    expect((await market.api.post('/privacy/erasures', body)).status).toBe(400);
});

const whoIsNamed = (value, ...people) =>
  people.filter(({ word }) => JSON.stringify(value).includes(word)).map(({ word }) => word);

/** An ended order with a session and, if there is a `complaint`, an open dispute. */
async function orderUnder(order_id, { id, name, phone, email, street }, complaint?) {
  const order = await client.post('/delivery-orders', {
    order_id,
    customer: { id, name, phone, email },
    destination: { street, city: 'Kansas City' },
  });
  await client.post('/sessions', { order_id, customer_id: id });
  await client.post(`/delivery-orders/${order.id}/cancel`, { reason: `${name} is away` });
  const dispute =
    complaint &&
    (await client.post('/disputes', { order_id, delivery_order_id: order.id, reason: complaint }));
  await waitFor('the feed', async () =>
    (await client.get('/events?event_type=delivery.cancelled')).data.some(
      ({ payload }) => payload.delivery_order_id === order.id,
    ),
  );
  return { ...order, dispute };
}

test('of three customers on one number, each is exported and erased alone', async () => {
  const people = ['qznorth', 'qzsouth', 'qzfuel'].map((word, n) => personNamed(word, `011${n}`));
  const [north, south, third] = people;
  const first = await orderUnder('1001', north);
  const second = await orderUnder('1001', south, `Ring ${south.name}`);
  const recipient = await client.post('/recipients', { name: third.name, phone: third.phone });
  const destination = { ...HOME, street: third.street };
  await client.post(`/recipients/${recipient.id}/attest`, { reference: 'Passport' });
  await client.post(`/recipients/${recipient.id}/consents`, {
    category: 'fuel',
    address: destination,
  });
  await market.closed(
    await market.order(recipient, { fuel: '20.00' }, { order_id: '1001', destination }),
  );

  for (const [who, own, others] of [
    [{ email: north.email }, north, south],
    [{ customer_id: north.id, order_id: '1001' }, north, south],
    [{ delivery_order_id: second.id }, south, north],
    [{ phone: third.phone }, third, north],
  ]) {
    const exported = await client.post('/privacy/exports', who);
    expect(whoIsNamed(exported, ...people)).toEqual([own.word]);
    expect(JSON.stringify(exported)).not.toContain(others.id);
  }
  for (const path of ['/privacy/exports', '/privacy/erasures']) {
    expect(await outcome(market.api.post(path, { order_id: '1001' }))).toEqual([
      409,
      'privacy.order_ambiguous',
    ]);
  }

  const notified = async () =>
    (await pools.gateway.query("SELECT about_id FROM notifications WHERE order_id = '1001'")).rows
      .map((row) => row.about_id)
      .filter((id) => [first.id, second.id].includes(id));
  for (const [offset, { email, name }] of [north, south].entries()) {
    await pools.delivery.query(
      `INSERT INTO messaging.dead_letters (id, tenant_id, topic, partition, "offset", value, reason)
       SELECT id, tenant_id, 'orders', 0, $2, convert_to($3, 'UTF8'), 'Unreadable' FROM delivery_orders WHERE id = $1`,
      [
        [first, second][offset].id,
        offset,
        JSON.stringify({ onlineOrderId: '1001', customerEmail: email, name }),
      ],
    );
  }
  await waitFor('both links', async () => (await notified()).length === 2);
  await reaches(await client.post('/privacy/erasures', { email: north.email }), 'completed');
  expect([await whoKnows(north), await whoKnows(south), await notified()]).toEqual([
    [],
    ['delivery', 'gateway', 'proximity'],
    [second.id],
  ]);
  const parked = await pools.delivery.query(
    "SELECT id FROM messaging.dead_letters WHERE topic = 'orders'",
  );
  expect(parked.rows).toEqual([{ id: second.id }]);
  const sessions = (await client.get('/sessions?order_id=1001')).data;
  expect(sessions.map((each) => each.customer_id)).toEqual([south.id]);
  const kept = await client.post('/privacy/exports', { phone: third.phone });
  expect(JSON.stringify(kept.services.fulfillment.fulfillment_requests)).toContain(third.street);
  await reaches(await client.post('/privacy/erasures', { email: south.email }), 'held');
});

test('what is past its time is purged, except under an open dispute or a hold', async () => {
  const { resolve } = await live(old);
  const sharing = ['qzheld', 'qzdisputed', 'qzneither'].map((word, n) =>
    personNamed(word, `012${n}`),
  );
  await orderUnder('1002', sharing[0]);
  await orderUnder('1002', sharing[1], 'Cold');
  await orderUnder('1002', sharing[2]);
  await client.post('/privacy/holds', { customer_id: sharing[0].id, reason: 'A claim' });
  await client.post('/privacy/holds', {
    customer_id: bystander.id,
    phone: bystander.phone,
    reason: 'A claim',
  });
  await ok(market.api.send('PUT', '/privacy/retention', { days: 30 }));
  expect(await client.post('/privacy/purge')).toEqual({ purged: 0 });

  const age = async () => {
    const columns = {
      delivery: ['delivery_orders.closed_at'],
      proximity: ['sessions.expires_at', 'disputes.resolved_at'],
      fulfillment: [
        'recipients.created_at',
        'consents.created_at',
        'fulfillment_requests.closed_at',
      ],
      loyalty: ['accounts.enrolled_at', 'ledger.recorded_at'],
    };
    for (const [service, names] of Object.entries(columns)) {
      const updates = names
        .map((name) => name.split('.'))
        .map(
          ([table, column]) => `UPDATE ${table} SET ${column} = ${column} - interval '31 days';`,
        );
      await pools[service].query(
        `BEGIN; SET LOCAL session_replication_role = replica; ${updates.join('')} COMMIT`,
      );
    }
    // These two go by timers of their own, well before any retention ends.
    await pools.gateway.query('DELETE FROM feed_events');
    await pools.delivery.query('DELETE FROM online_orders');
    await client.post('/privacy/purge');
  };
  await age();
  expect(await whoKnows(old)).toEqual(['delivery', 'proximity']);
  expect(whoIsNamed(await client.get('/delivery-orders?order_id=1002'), ...sharing)).toEqual([
    'qzheld',
    'qzdisputed',
  ]);
  await resolve();
  await age();
  expect([await whoKnows(old), await whoKnows(bystander)]).toEqual([
    [],
    ['delivery', 'fulfillment', 'loyalty', 'proximity'],
  ]);
});

test("a recipient's phone is made dialable, and their details and a provider's can be cleared", async () => {
  const patch = (path, changes) => ok(market.api.send('PATCH', path, changes));
  const given = {
    name: 'A',
    phone: '+1 (816) 555-0142 ext. 12',
    email: 'a@example.com',
    customer_id: 'a',
  };
  const path = `/recipients/${(await client.post('/recipients', given)).id}`;
  expect(await patch(path, {})).toMatchObject({ ...given, phone_dialable: '+18165550142;ext=12' });
  expect(await patch(path, { email: '', customer_id: null })).toMatchObject({
    ...given,
    email: null,
    customer_id: null,
  });

  const [provider] = (await client.get('/providers?kind=payment')).data;
  const cleared = { sandbox_url: '', allowed_addresses: null };
  expect(await patch(`/providers/${provider.id}`, {})).toEqual(provider);
  expect(await patch(`/providers/${provider.id}`, cleared)).toEqual({
    ...provider,
    sandbox_url: null,
    allowed_addresses: [],
  });
  expect(await outcome(market.api.post(`/providers/${provider.id}/certifications`))).toEqual([
    409,
    'provider.no_sandbox',
  ]);
});
