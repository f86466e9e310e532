// What several specs do through the public API.
import { dispatchOrder, prove, waitFor } from '@doorstep/testing';

export { hireDriver } from '@doorstep/testing';

/** Takes an order to the door and proves it. */
export async function deliver(client, device, orderId) {
  const id = await dispatchOrder(client, device, orderId);
  return { id, eventId: await prove(client, device, orderId) };
}

export function delivered(client, id) {
  return waitFor('the confirmation', async () => {
    const order = await client.get(`/delivery-orders/${id}`);
    return order.status === 'delivered' && order;
  });
}
