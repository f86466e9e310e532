// What several specs do through the public API.
import { generateDeviceKey } from '@doorstep/receipt';
import { registerDevice } from '@doorstep/sdk';
import { waitFor } from '@doorstep/testing';
import { prove } from './local-stack.js';

export async function hireDriver(client, driverId) {
  const device = { driverId, key: generateDeviceKey() };
  await client.post('/drivers', { id: driverId, name: driverId });
  await registerDevice(client, device);
  return device;
}

/** Takes an order to the door and proves it. */
export async function deliver(client, device, order_id) {
  const { id } = await client.post('/delivery-orders', {
    order_id,
    customer: { name: 'A Customer', phone: '+1 555 0100' },
    destination: { street: '1 Example Street', city: 'Kansas City' },
  });
  await client.post(`/delivery-orders/${id}/assign`, { driver_id: device.driverId });
  await client.post(`/delivery-orders/${id}/dispatch`);
  return { id, eventId: await prove(client, device, order_id) };
}

export function delivered(client, id) {
  return waitFor('the confirmation', async () => {
    const order = await client.get(`/delivery-orders/${id}`);
    return order.status === 'delivered' && order;
  });
}
