// Steps through the public API that the end-to-end specs and the chaos run share.
import { pause } from '@doorstep/kernel';
import {
  ApiError,
  type DoorstepClient,
  type DriverDevice,
  generateDeviceKey,
  type Input,
  proveDelivery,
  registerDevice,
} from '@doorstep/sdk';

export const HOME = {
  street: '1 Example Street',
  city: 'Kansas City',
  latitude: 39.1012,
  longitude: -94.5834,
};
export const PERSON = { name: 'Sample Customer', phone: '+1 555 0100' };

export async function hireDriver(client: DoorstepClient, driverId: string): Promise<DriverDevice> {
  const device = { driverId, key: generateDeviceKey() };
  await client.call('POST /drivers', { body: { id: driverId, name: driverId } });
  await registerDevice(client, device);
  return device;
}

/** Creates a delivery order and sends the driver off with it. Returns its id. */
export async function dispatchOrder(
  client: DoorstepClient,
  { driverId }: DriverDevice,
  order_id: string,
): Promise<string> {
  const { id } = await client.call('POST /delivery-orders', {
    body: {
      order_id,
      customer: { name: 'A Customer', phone: PERSON.phone },
      destination: { street: HOME.street, city: HOME.city },
    },
  });
  const path = { id };
  await client.call('POST /delivery-orders/{id}/assign', { path, body: { driver_id: driverId } });
  await client.call('POST /delivery-orders/{id}/dispatch', { path });
  return id;
}

/** Session, challenge and proof. Returns the proof's event id. */
export async function prove(
  client: DoorstepClient,
  device: DriverDevice,
  order_id: string,
): Promise<string> {
  const body = { order_id, customer_id: 'customer-1' };
  const { session_id, ephemeral_token = '' } = await client.call('POST /sessions', { body });
  const door = { sessionId: session_id, token: ephemeral_token, counter: 1 };
  return (await proveDelivery(client, device, door)).eventId;
}

/** An outage or a rebalance can outlast a nonce, or hold back the news of who has the order. */
const WORTH_ANOTHER_TRY = ['proof.nonce_expired', 'proof.not_the_orders_driver'];

/** `prove` for a run with faults in it. */
export async function proveWithRetries(
  client: DoorstepClient,
  device: DriverDevice,
  orderId: string,
  patienceMs: number,
): Promise<string> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    try {
      return await prove(client, device, orderId);
    } catch (error) {
      const mayPass = error instanceof ApiError && WORTH_ANOTHER_TRY.includes(error.code);
      if (!mayPass || Date.now() > deadline) throw error;
      await pause(500);
    }
  }
}

/** A verified recipient who has agreed to each category at home. `consents` has each grant's path. */
export async function consentingRecipient(
  client: DoorstepClient,
  categories: readonly string[],
  terms: { policy?: Input<'POST /recipients'>['body']['policy']; conditions?: string[] } = {},
): Promise<{ id: string; consents: Record<string, string> }> {
  const { policy, conditions } = terms;
  const { id } = await client.call('POST /recipients', { body: { ...PERSON, policy } });
  const path = { id };
  await client.call('POST /recipients/{id}/attest', { path, body: { reference: 'check-1' } });
  const consents: Record<string, string> = {};
  for (const category of categories) {
    const body = { category, address: HOME, conditions };
    const consent = await client.call('POST /recipients/{id}/consents', { path, body });
    consents[category] = `/recipients/${id}/consents/${consent.id}`;
  }
  return { id, consents };
}
