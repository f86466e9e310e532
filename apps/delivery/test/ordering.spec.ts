import { randomHex } from '@doorstep/kernel';
import {
  fulfillmentSelected,
  menuBrowsed,
  onlineOrderCancelled,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
  onlinePaymentRefunded,
  tenantSettingsAnnounced,
} from '@doorstep/messages';
import { ok } from '@doorstep/testing';
import { details, minute, useFleet } from './fleet.js';

const fleet = useFleet();
const DELIVERY = { fulfillmentType: 'DeliveryFulfillment' };
const PICKUP = { fulfillmentType: 'PickupFulfillment' };
const home = {
  ...DELIVERY,
  deliveryAddress: { streetAddress: '1 Дом', deliveryCity: '東京', deliveryInstructions: 'Ring' },
};
const office = {
  ...DELIVERY,
  deliveryAddress: { streetAddress: '2 Office Way', deliveryCity: 'Bern' },
};

/** Sends an event about one new online order, and answers with its delivery orders, newest first. */
function onlineOrder() {
  const onlineOrderId = randomHex(6);
  return async (n, payload, event = fulfillmentSelected) => {
    await fleet.service.publish(event.of({ onlineOrderId, ...payload }, new Date(minute(n))));
    await fleet.service.settled();
    return (await ok(fleet.operator.get(`/delivery-orders?order_id=${onlineOrderId}`))).data;
  };
}

test('pickup creates nothing, and delivery creates one however often it is repeated', async () => {
  const send = onlineOrder();
  expect(await send(0, PICKUP)).toEqual([]);
  const [order] = await send(1, home);
  expect(order.destination).toMatchObject({ street: '1 Дом', city: '東京' });
  expect(await send(1, home)).toEqual([order]);
  await ok(fleet.command(order, 'cancel', { reason: 'Out of range' }));
  expect(await send(2, home)).toHaveLength(1);
});

test('what is missing is shown, filled from later events, and completed by an operator', async () => {
  const send = onlineOrder();
  const [order] = await send(0, DELIVERY);
  expect(order.missing).toEqual([
    'customer.name',
    'customer.phone',
    'destination.street',
    'destination.city',
  ]);
  const submitted = { ...home, customerId: 'c1', customerName: 'Sample Customer' };
  expect(await send(1, submitted, onlineOrderSubmitted)).toMatchObject([
    { missing: ['customer.phone'], customer: { id: 'c1' } },
  ]);
  const corrections = { customer: { phone: '555 0100' }, destination: { street: '1a Дом' } };
  await ok(fleet.operator.send('PATCH', `/delivery-orders/${order.id}`, corrections));
  await send(1, submitted, onlineOrderSubmitted);
  expect(
    await send(2, { onlinePayment: { onlinePaymentAmount: 9 } }, onlinePaymentProcessed),
  ).toMatchObject([{ ...corrections, missing: [], paid_online_at: minute(2) }]);
});

test('a changed address replaces the old one whole, and a late event does not bring that back', async () => {
  const send = onlineOrder();
  await send(0, home);
  const moved = { destination: { street: '2 Office Way', city: 'Bern', instructions: null } };
  expect(await send(2, office)).toMatchObject([moved]);
  expect(await send(1, { ...home, customerName: 'Late' })).toMatchObject([
    { ...moved, customer: { name: 'Late' } },
  ]);
  expect(await send(1, PICKUP)).toMatchObject([{ status: 'pending' }]);
});

test.each([
  [
    (word) => ({ customerEmail: `${word}@example.com` }),
    { customer: { email: 'new@example.com' } },
  ],
  [(word) => ({ deliveryAddress: { deliveryCity: word } }), { destination: { city: 'new' } }],
  [
    (word) => ({ deliveryAddress: { deliveryInstructions: word } }),
    { destination: { instructions: 'new' } },
  ],
])('a detail that came by itself is not undone by an older one (%#)', async (saying, kept) => {
  const send = onlineOrder();
  await send(0, home);
  await send(2, saying('new'), onlineOrderSubmitted);
  expect(await send(1, saying('old'), onlineOrderSubmitted)).toMatchObject([kept]);
});

test('a payment that overtakes a new address does not shut it out', async () => {
  const send = onlineOrder();
  await send(0, home);
  await send(2, { customerId: 'c1', locationId: 'north' }, onlinePaymentProcessed);
  expect(await send(1, office)).toMatchObject([{ destination: { city: 'Bern' } }]);
});

test('a late event does not bring back an older customer, location or time of payment', async () => {
  const send = onlineOrder();
  const paid = (locationId) => ({ locationId, onlinePayment: { onlinePaymentAmount: 9 } });
  await send(0, home);
  await send(4, { customerId: 'signed-in' }, menuBrowsed);
  const newest = await send(3, paid('north'), onlinePaymentProcessed);
  expect(newest).toMatchObject([{ customer: { id: 'signed-in' }, location_id: 'north' }]);
  expect(await send(1, { customerId: 'guest' }, menuBrowsed)).toEqual(newest);
  expect(await send(2, paid('south'), onlinePaymentProcessed)).toEqual(newest);
  expect(await send(5, paid('east'), onlinePaymentProcessed)).toMatchObject([
    { location_id: 'east' },
  ]);
});

test('a switch to pickup cancels, and a switch back makes a new delivery', async () => {
  const send = onlineOrder();
  const [order] = await send(0, home);
  await send(1, PICKUP);
  expect(await send(0, home)).toMatchObject([
    { status: 'cancelled', reason: 'The customer chose pickup.' },
  ]);
  expect(await fleet.storyOf(order)).toEqual(['created', 'cancelled']);
  expect(await send(2, DELIVERY)).toMatchObject([
    { status: 'pending', destination: { street: '1 Дом' } },
    { id: order.id },
  ]);
});

test('a cancellation is final, even if it comes first', async () => {
  const [send, sendEarly] = [onlineOrder(), onlineOrder()];
  const [order] = await send(0, home);
  await send(1, { cancellationReason: 'Ordered twice' }, onlineOrderCancelled);
  expect(await send(2, home)).toMatchObject([{ status: 'cancelled', reason: 'Ordered twice' }]);
  expect(await fleet.storyOf(order)).toEqual(['created', 'cancelled']);
  await sendEarly(1, {}, onlineOrderCancelled);
  expect(await sendEarly(0, home)).toEqual([]);
});

const customer = (name, locationId, phone) => ({
  ...DELIVERY,
  locationId,
  customerName: name,
  customerPhone: `+1 816 555 ${phone}`,
  deliveryAddress: { streetAddress: `1 ${name} Street`, deliveryCity: 'Bern' },
});
const [atNorth, atSouth] = [customer('Ash', 'north', '0101'), customer('Birch', 'south', '0102')];
const paying = (onlinePaymentAmount, onlineTransactionRef) => ({
  onlinePayment: { onlinePaymentAmount, onlineTransactionRef },
});
const cart = {
  orderCartItems: [{ cartItemName: 'Ribs', cartItemPrice: 9.99, cartItemQuantity: '3' }],
};

test('null or a blank clears a choice, and neither silence nor a late event changes that', async () => {
  const send = onlineOrder();
  const slot = { ...home, requestedTime: minute(90) };
  await send(0, slot);
  expect(await send(1, DELIVERY)).toMatchObject([{ requested_at: minute(90) }]);
  const cleared = await send(2, {
    ...DELIVERY,
    requestedTime: null,
    deliveryAddress: { deliveryInstructions: '' },
  });
  expect(cleared).toMatchObject([
    { requested_at: null, destination: { street: '1 Дом', instructions: null } },
  ]);
  expect(await send(0, slot)).toEqual(cleared);
  await send(3, slot);
  const unset = { ...DELIVERY, requestedTime: '0001-01-01T00:00:00Z' };
  expect(await send(4, unset)).toMatchObject([{ requested_at: null }]);
});

test('bad optional fields cost no order, and are shown until they are mended', async () => {
  const note = 'Ring twice. '.repeat(100);
  const [order] = await onlineOrder()(0, {
    ...DELIVERY,
    customerName: 42,
    customerPhone: '+1 (816) 555-0142 ext. 12',
    customerEmail: 'none',
    requestedTime: 'ASAP',
    deliveryAddress: {
      streetAddress: 'x'.repeat(10_001),
      deliveryInstructions: note,
      latitude: '47.5',
      longitude: 8,
    },
  });
  expect(order).toMatchObject({
    customer: { name: '42', phone_dialable: '+18165550142;ext=12', email: null },
    destination: { street: 'x'.repeat(10_000), instructions: note, latitude: 47.5 },
  });
  const fieldsOf = ({ attention }) => [...new Set(attention.map(({ field }) => field))].sort();
  expect(fieldsOf(order)).toEqual([
    'customer.email',
    'destination.instructions',
    'destination.street',
    'requested_at',
  ]);
  expect(JSON.stringify(order.attention)).toContain('It was: ASAP');
  const mended = await ok(
    fleet.operator.send('PATCH', `/delivery-orders/${order.id}`, { requested_at: minute(9) }),
  );
  expect(fieldsOf(mended)).not.toContain('requested_at');
  const needing = async () =>
    (await ok(fleet.operator.get('/delivery-orders?attention=true'))).data.map(({ id }) => id);
  expect(await needing()).toContain(order.id);
  await ok(fleet.command(order, 'review'));
  expect(await needing()).not.toContain(order.id);
});

test('the amount due follows payments and refunds, repeated and in any order', async () => {
  const send = onlineOrder();
  await send(3, paying('10.00', 'a'), onlinePaymentProcessed);
  expect(await send(2, { ...home, ...cart }, onlineOrderSubmitted)).toMatchObject([
    { items: [{ name: 'Ribs', quantity: 3, price: '9.99' }], total: '29.97', amount_due: '19.97' },
  ]);
  await send(3, paying('10.00', 'a'), onlinePaymentProcessed);
  expect(await send(4, paying(19.97, 'b'), onlinePaymentProcessed)).toMatchObject([
    { amount_due: '0.00' },
  ]);
  await send(5, { refundId: 'r', amount: 4 }, onlinePaymentRefunded);
  expect(await send(5, { refundId: 'r', amount: 4 }, onlinePaymentRefunded)).toMatchObject([
    { amount_due: '4.00' },
  ]);
});

test("an order that moves stays one, and another customer's under its number is a clash", async () => {
  const send = onlineOrder();
  await send(0, atNorth);
  expect(await send(1, { ...atNorth, locationId: 'east' })).toMatchObject([
    { location_id: 'east', flagged: false },
  ]);
  const clash = { status: 'pending', flagged: true, attention: [{ code: 'order_number_clash' }] };
  expect(await send(2, atSouth)).toMatchObject([
    { ...clash, customer: { name: 'Birch' } },
    { ...clash, customer: { name: 'Ash' } },
  ]);
  expect(await send(3, { locationId: 'south' }, onlineOrderCancelled)).toMatchObject([
    { status: 'cancelled' },
    { status: 'pending' },
  ]);
});

test('a number that comes round again is a new order, which owes its own money', async () => {
  const send = onlineOrder();
  const [first] = await send(-1440, { ...atNorth, ...cart }, onlineOrderSubmitted);
  await send(-1439, paying(29.97, 'a'), onlinePaymentProcessed);
  await ok(fleet.command(first, 'assign', { driver_id: 'north' }));
  await fleet.prove(first, 'north');
  const both = await send(0, { ...atNorth, ...cart }, onlineOrderSubmitted);
  expect(both).toMatchObject([
    { status: 'pending', amount_due: '29.97', flagged: false },
    { status: 'delivered' },
  ]);
  expect(await send(-1439, paying(29.97, 'a'), onlinePaymentProcessed)).toEqual(both);
});

describe('numbers per location', () => {
  beforeAll(async () => {
    const settings = {
      time_zone: 'UTC',
      currency: 'USD',
      country: 'US',
      order_numbers: 'per_location',
    };
    await fleet.service.publish(
      tenantSettingsAnnounced.of(
        { ...settings, tenant_id: fleet.service.tenantId, version: 99 },
        new Date(),
      ),
    );
    await fleet.service.settled();
  });

  test('give two orders, and an event that fits both is parked', async () => {
    const send = onlineOrder();
    await send(0, atNorth);
    const both = await send(1, atSouth);
    expect(both).toMatchObject([
      { location_id: 'south', flagged: false },
      { location_id: 'north', flagged: false },
    ]);
    expect(await send(2, {}, onlineOrderCancelled)).toEqual(both);
    const parked = await ok(fleet.operator.get('/services/delivery/dead-letters'));
    expect(JSON.stringify(parked)).toContain('fits 2 online orders');
    await send(3, { locationId: 'north' }, onlineOrderCancelled);
    expect(await send(4, paying(1, 'a'), onlinePaymentProcessed)).toMatchObject([
      { paid_online_at: minute(4) },
      { paid_online_at: null },
    ]);
  });

  test('hold in the API, and a proof confirms only its own order', async () => {
    const order_id = randomHex(4);
    const [north, south] = [
      await fleet.assigned({ order_id, location_id: 'north' }),
      await fleet.assigned({ order_id, location_id: 'south' }),
    ];
    expect(
      (await fleet.operator.post('/delivery-orders', details({ order_id, location_id: 'south' })))
        .status,
    ).toBe(409);
    expect(
      (await fleet.operator.send('PATCH', `/delivery-orders/${north.id}`, { location_id: 'south' }))
        .status,
    ).toBe(409);
    const held = await ok(
      fleet.operator.get(`~/internal/links/${north.tracking_url.split('/').at(-1)}`),
    );
    expect(held).toMatchObject({ subject: north.id, link: { shared: true } });

    await fleet.prove(north, 'north');
    expect(await fleet.reread(south)).toMatchObject({ status: 'assigned', flagged: true });
    await fleet.prove(north, 'north', undefined, undefined, { delivery_order_id: north.id });
    expect([(await fleet.reread(north)).status, (await fleet.reread(south)).status]).toEqual([
      'delivered',
      'assigned',
    ]);
  });
});
