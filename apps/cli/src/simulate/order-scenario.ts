// For a tenant with no zones: each order is played to its end at once, with a trail in the past.
import { MINUTE_MS, type Position, SECOND_MS } from '@doorstep/kernel';
import { cancelOnline, orderOnline, payAtTable } from './ordering-systems.js';
import {
  CUSTOMER,
  type Ending,
  failAtDoor,
  inTurn,
  type Order,
  type Participants,
  proveAtDoor,
  reaches,
  type Script,
  syncQueue,
} from './participants.js';

const KITCHEN = { latitude: 39.0997, longitude: -94.5786 };
const POINTS = 20;

export async function playOrder(participants: Participants, script: Script): Promise<Ending> {
  const [{ shop }, { orderId, number, ending }] = [participants, script];
  const amount = `${12 + (number % 30)}.50`;
  if (ending === 'paid at a table' || ending === 'picked up') {
    await (ending === 'picked up' ? orderOnline : payAtTable)(shop, script, { amount });
    return ending;
  }
  const address = { street: `${number + 1} Example Street`, city: 'Kansas City' };
  await orderOnline(shop, script, { amount, address });

  const order = await reaches(participants, orderId, 'pending');
  if (ending === 'cancelled') {
    await cancelOnline(shop, script);
    await reaches(participants, orderId, 'cancelled');
  } else {
    await drive(participants, order, script);
    await reaches(participants, orderId, ending === 'failed at the door' ? 'failed' : 'delivered');
  }
  return ending;
}

async function drive(
  { operator, drivers }: Participants,
  order: Order,
  { number, ending }: Script,
): Promise<void> {
  const driver = inTurn(drivers, number);
  const path = `/delivery-orders/${order.id}`;
  const along = (share: number): Position => ({
    latitude: KITCHEN.latitude + 0.01 * share * Math.sin(number),
    longitude: KITCHEN.longitude + 0.01 * share * Math.cos(number),
  });
  await operator.patch(path, { destination: along(1) });
  await operator.post(`${path}/assign`, { driver_id: driver.device.driverId });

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
    return syncQueue(driver, order, [
      ...trip,
      { type: 'confirm', data: { signature: CUSTOMER.name } },
      { type: 'payment', data: { tip: '3.00' } },
    ]);
  }
  for (const { type, data, occurred_at } of trip)
    await driver.client.post(`${path}/${type}`, { ...data, occurred_at });
  await (ending === 'failed at the door' ? failAtDoor : proveAtDoor)(driver, order);
}
