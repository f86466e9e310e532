// One story through all seven services. It leaves a tenant with something of every kind.
import { proveDelivery, waitForReceipt } from '@doorstep/sdk';
import { asXml, ok, SAMPLE_CUSTOMER, sellerDocument } from '@doorstep/testing';
import { HOME } from '../../market.js';
import { delivered } from '../../stories.js';
import { newHandle, newPublicKey } from './tenant.js';

export const STROKES = [
  [
    [0, 0],
    [40, 25],
  ],
];
export const newPhoto = () => Buffer.from(`\xff\xd8\xff${newHandle('photo')}`, 'latin1');
export const newPoint = () => ({
  latitude: HOME.latitude,
  longitude: HOME.longitude,
  recorded_at: new Date(),
});
export const sellersCustomer = (key, BranchID = '01') =>
  asXml(sellerDocument('jdCustomer', { BranchID, Customer: SAMPLE_CUSTOMER }, key));

/** Proven from far away, so that it is flagged too. */
export async function provenOrder(tenant, device) {
  const order = await tenant.atDoor(device.driverId);
  const { order_id } = order;
  await tenant.post(`/delivery-orders/${order.id}/locations`, { points: [newPoint()] });
  await tenant.client.call('PUT /evidence/consent', { body: { order_id, granted: true } });
  const photo = await ok(
    tenant.market.api.post(`/evidence?order_id=${order_id}`, newPhoto(), {
      'content-type': 'image/jpeg',
    }),
  );
  const position = { latitude: 40, longitude: -94 };
  const door = { ...order.door, position, evidenceHashes: [photo.hash] };
  const { eventId } = await proveDelivery(tenant.client, device, door);
  const flag = await tenant.first(`/proof-flags?proof_event_id=${eventId}`);
  return { ...order, proof: eventId, photo: photo.hash, flag: flag.id };
}

/** A leg whose code was guessed at until it locked. */
export async function lockedLeg(tenant, provider) {
  const leg = await tenant.newLeg();
  const { code } = (await tenant.market.message('handoff_code', leg.id)).data;
  const guess = { leg_id: leg.id, code: code === '000000' ? '000001' : '000000' };
  for (let n = 0; n < 5; n++) await tenant.market.handOver(provider, guess);
  const exception = await tenant.first(`/fulfillment-exceptions?leg_id=${leg.id}`);
  return { ...leg, exception: exception.id };
}

async function deliveries(tenant) {
  const device = await tenant.newDriver();
  const driver = device.driverId;
  const order = await provenOrder(tenant, device);
  const { order_id, customer_id } = order;
  await delivered(tenant.client, order.id);
  await tenant.post(`/delivery-orders/${order.id}/payment`, { tip: '2.50' });
  const signed = await tenant.newOrder(driver, 'dispatch');
  await tenant.post(`/delivery-orders/${signed.id}/confirm`, { signature_strokes: STROKES });
  const waiting = await tenant.newOrder();
  const run = await tenant.make('/runs', { driver_id: driver, delivery_order_ids: [waiting.id] });
  const dispute = await tenant.make('/disputes', { order_id, reason: 'The bag was torn' });
  const customerKey = {
    customer_id,
    kind: 'device_key',
    public_key: newPublicKey(),
    curve: 'secp256k1',
  };
  await tenant.post('/customer-keys', customerKey);
  await tenant.post('/messages', { driver_id: driver, text: 'Ring twice' });
  const document = sellersCustomer(tenant.operatorKey);
  await ok(tenant.market.api.post('/jdispatch', document, { 'content-type': 'application/xml' }));
  const receipt = await waitForReceipt(tenant.client, order.proof);
  const entry = (await tenant.first(`/audit?order_id=${order_id}`)).id;
  await tenant.market.until(`/audit/${entry}/receipt`, (answer) => 'record' in answer);
  return { device, driver, order, signed, waiting, run, dispute, receipt, entry };
}

async function loyalty(tenant) {
  const account = await tenant.newAccount();
  const path = `/loyalty/accounts/${account}`;
  const { customer_id: customerId } = await tenant.client.get(path);
  const paidOrder = newHandle('table');
  const orderPayment = { paymentMethod: 'Cash', paymentAmount: '19.99' };
  const payload = { tableOrderId: paidOrder, customerId, orderPayment };
  await tenant.post('/events', tenant.upstream('TableOrder.PaymentProcessed', payload));
  await tenant.market.until(path, ({ balance }) => balance === 100_019);
  const hold = await tenant.make(`${path}/holds`, { points: 10 });
  await tenant.post(`/loyalty/holds/${hold}/capture`);
  return { account, hold, paidOrder };
}

async function menus(tenant) {
  const location = await tenant.newRestaurant();
  const { id: release, item_id: item } = await tenant.newRelease('finalize', 'publish');
  await tenant.post(`/locations/${location}/acknowledge`, { release_id: release });
  return { location, release, item };
}

async function fulfillment(tenant) {
  const { market } = tenant;
  const [, provider] = await Promise.all([
    market.launch({ kind: 'payment' }),
    market.launch({ categories: ['groceries'] }),
  ]);
  const done = await market.order(await market.recipient(['groceries']), { groceries: '20.00' });
  await market.closed(done);
  provider.mishaps.add('stall');
  const leg = await lockedLeg(tenant, provider);
  await tenant.post(`/fulfillment-legs/${leg.id}/cancel`);
  await market.closed({ id: leg.request });
  const [certification, callback] = [
    await tenant.first(`/providers/${provider.id}/certifications`),
    await tenant.first(`/providers/${provider.id}/events`),
  ];
  return { provider, leg, certification: certification.id, callback: callback.id };
}

async function privacy(tenant) {
  await tenant.post('/privacy/holds', { customer_id: newHandle('held'), reason: 'A claim' });
  const erasure = await tenant.make('/privacy/erasures', { customer_id: newHandle('gone') });
  await tenant.market.until(`/privacy/erasures/${erasure}`, (found) => found.completed_at);
  return { erasure };
}

export async function addSampleData(tenant) {
  const url = tenant.mockUrl;
  const endpoint = await tenant.make('/webhook-endpoints', { url, event_types: ['proof.*'] });
  const stories = [deliveries, loyalty, menus, fulfillment, privacy];
  const parts = await Promise.all(stories.map((story) => story(tenant)));
  const message = (await tenant.first(`/webhook-endpoints/${endpoint}/messages`)).id;
  return Object.assign({ tenant, endpoint, message }, ...parts);
}
