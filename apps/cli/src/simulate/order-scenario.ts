import { MINUTE_MS, newId, SECOND_MS, waitFor } from '@doorstep/kernel';
import { DoorstepClient, type DriverDevice, proveDelivery } from '@doorstep/sdk';

export interface SimulatedDriver {
  readonly device: DriverDevice;
  readonly client: DoorstepClient;
  counter: number;
}

export interface Participants {
  readonly url: string;
  readonly operator: DoorstepClient;
  readonly shop: DoorstepClient;
  readonly drivers: readonly SimulatedDriver[];
}

/** Orders take these in turn. */
const ENDINGS = [
  'delivered with a proof',
  'delivered offline',
  'picked up',
  'delivered with a proof',
  'paid at a table',
  'cancelled',
  'delivered offline',
  'failed at the door',
] as const;
export type Ending = (typeof ENDINGS)[number];

interface Order {
  readonly id: string;
  readonly status: string;
  readonly tracking_url: string;
}

const KITCHEN = { latitude: 39.0997, longitude: -94.5786 };
const POINTS = 20;

export async function playOrder(
  participants: Participants,
  orderId: string,
  number: number,
): Promise<Ending> {
  const ending = ENDINGS[number % ENDINGS.length] ?? ENDINGS[0];
  const customerId = `simulated-customer-${number % 25}`;
  const amount = `${12 + (number % 30)}.50`;
  const send = (event_type: string, payload: object): Promise<unknown> =>
    participants.shop.post('/events', {
      event_id: newId(),
      event_type,
      occurred_at: new Date(),
      payload,
    });
  const online = (type: string, payload: object): Promise<unknown> =>
    send(`OnlineOrder.${type}`, { onlineOrderId: orderId, ...payload });

  if (ending === 'paid at a table') {
    const orderPayment = { paymentMethod: 'Card', paymentAmount: amount, transactionRef: orderId };
    await send('TableOrder.PaymentProcessed', { tableOrderId: orderId, orderPayment, customerId });
    return ending;
  }
  const fulfillmentType = ending === 'picked up' ? 'PickupFulfillment' : 'DeliveryFulfillment';
  const deliveryAddress = {
    streetAddress: `${number + 1} Example Street`,
    deliveryCity: 'Kansas City',
  };
  await online('MenuBrowsed', { customerId });
  await online('FulfillmentSelected', {
    fulfillmentType,
    ...(ending !== 'picked up' && { deliveryAddress }),
  });
  await online('OnlineOrderSubmitted', {
    customerId,
    fulfillmentType,
    customerName: 'Sample Customer',
    customerPhone: '+1 555 0100',
  });
  await online('OnlinePaymentProcessed', {
    onlinePayment: {
      onlinePaymentMethod: 'Card',
      onlinePaymentAmount: amount,
      onlineTransactionRef: orderId,
    },
  });
  if (ending === 'picked up') return ending;

  const reaches = (status: string): Promise<Order> =>
    waitFor(
      `order ${orderId} to be ${status}`,
      async () =>
        (
          await participants.operator.get<{ data: Order[] }>(
            `/delivery-orders?order_id=${orderId}&status=${status}`,
          )
        ).data[0],
      { everyMs: 250 },
    );
  const order = await reaches('pending');
  if (ending === 'cancelled') {
    await online('OnlineOrderCancelled', {
      cancellationReason: 'Ordered twice',
      requiresRefund: true,
    });
    await reaches('cancelled');
  } else {
    await drive(participants, order, { number, ending });
    await reaches(ending === 'failed at the door' ? 'failed' : 'delivered');
  }
  return ending;
}

async function drive(
  participants: Participants,
  order: Order,
  { number, ending }: { number: number; ending: Ending },
): Promise<void> {
  const driver = participants.drivers[number % participants.drivers.length];
  if (!driver) throw new Error('There are no drivers.');
  const path = `/delivery-orders/${order.id}`;
  const along = (share: number): typeof KITCHEN => ({
    latitude: KITCHEN.latitude + 0.01 * share * Math.sin(number),
    longitude: KITCHEN.longitude + 0.01 * share * Math.cos(number),
  });
  await participants.operator.patch(path, { destination: along(1) });
  await participants.operator.post(`${path}/assign`, { driver_id: driver.device.driverId });

  const leftAt = Date.now() - 5 * MINUTE_MS;
  const points = Array.from({ length: POINTS }, (_, at) => ({
    ...along((at + 1) / POINTS),
    recorded_at: new Date(leftAt + at * 15 * SECOND_MS),
  }));
  const trip = [
    { type: 'dispatch', data: {}, occurred_at: new Date(leftAt) },
    { type: 'locations', data: { points }, occurred_at: new Date() },
  ];
  if (ending === 'delivered offline') {
    const atTheDoor = [
      { type: 'confirm', data: { signature: 'Sample Customer' }, occurred_at: new Date() },
      { type: 'payment', data: { tip: '3.00' }, occurred_at: new Date() },
    ];
    const operations = [...trip, ...atTheDoor].map((each) => ({
      ...each,
      id: newId(),
      delivery_order_id: order.id,
    }));
    await driver.client.post(`/drivers/${driver.device.driverId}/sync`, {
      operations: operations.reverse(),
    });
    return;
  }
  for (const { type, data, occurred_at } of trip)
    await driver.client.post(`${path}/${type}`, { ...data, occurred_at });
  if (ending === 'failed at the door') {
    await driver.client.post(`${path}/issues`, {
      type: 'customer_unavailable',
      description: 'Rang twice',
    });
    await driver.client.post(`${path}/fail`, { reason: 'Nobody came to the door' });
    return;
  }
  const customer = new DoorstepClient({
    url: participants.url,
    key: order.tracking_url.split('/').at(-1),
  });
  const { order_id, customer_id } = await customer.get<{ order_id: string; customer_id: string }>(
    '/tracking',
  );
  const session = await customer.post<{ session_id: string; ephemeral_token: string }>(
    '/sessions',
    { order_id, customer_id, token_type: 'QR' },
  );
  const door = {
    sessionId: session.session_id,
    token: session.ephemeral_token,
    counter: ++driver.counter,
  };
  await proveDelivery(driver.client, driver.device, door);
}
