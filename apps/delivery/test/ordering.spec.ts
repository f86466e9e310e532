import { randomHex } from '@doorstep/kernel';
import {
  fulfillmentSelected,
  menuBrowsed,
  onlineOrderCancelled,
  onlineOrderSubmitted,
  onlinePaymentProcessed,
} from '@doorstep/messages';
import { ok } from '@doorstep/testing';
import { minute, useFleet } from './fleet.js';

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
