import { coSignedMessage, generateDeviceKey, signMessage } from '@doorstep/receipt';
import { signAtDoor } from '@doorstep/sdk';
import { newPhoto, provenOrder } from '../sample-data.js';
import { newHandle, newPublicKey } from '../tenant.js';

export function proofSamples({ tenant, device, driver, order }) {
  const ofOrder = () => ({ query: { order_id: order.order_id } });
  const ofNewDriver = (bodyFor) => async () => {
    const { driverId, key } = await tenant.newDriver();
    return { path: { id: driverId }, driver: driverId, body: await bodyFor(driverId, key) };
  };
  /** Made for an order that is on the road, and open to its customer's link. */
  const atDoor = (sampleFor) => async () => {
    const open = await tenant.atDoor(driver);
    return { link: open.link, ...(await sampleFor(open, { id: open.door.sessionId })) };
  };
  const keyTerms = (customer_id, public_key = newPublicKey()) => ({
    customer_id,
    kind: 'device_key',
    public_key,
    curve: 'secp256k1',
  });
  const ofNewDispute = (body) => async () => {
    const { order_id, link } = await tenant.newOrder(driver, 'dispatch', 'confirm');
    const terms = { order_id, reason: 'Cold' };
    if (!body) return { link, body: terms };
    return { link, body, path: { id: await tenant.make('/disputes', terms) } };
  };

  return {
    'POST /dp/register': () => {
      const dp_id = newHandle('driver');
      return { driver: dp_id, body: { dp_id, public_key: newPublicKey() } };
    },
    'POST /dp/{id}/rotate': ofNewDriver((id, key) => {
      const public_key = newPublicKey();
      return { public_key, signature: signMessage(`doorstep.rotate:${id}:${public_key}`, key) };
    }),
    'POST /dp/{id}/revoke': ofNewDriver(() => ({ reason: 'Lost' })),
    // A tenant may block an id of its own before any key has been registered for it.
    'POST /dp/{id}/block': async () => ({
      ...(await ofNewDriver(() => ({ reason: 'Left' }))()),
      inVain: /"keys":\[\]/,
    }),
    'POST /dp/{id}/unblock': ofNewDriver(async (id) => {
      await tenant.post(`/dp/${id}/block`, { reason: 'Left' });
    }),
    'POST /dp/{id}/offline-nonces': atDoor(({ order_id }) => ({ body: { order_ids: [order_id] } })),
    'POST /sessions': atDoor(({ order_id, customer_id }) => ({ body: { order_id, customer_id } })),
    'GET /sessions': ofOrder,
    'POST /sessions/{id}/challenge': atDoor((_, path) => ({ path, body: { dp_id: driver } })),
    'POST /sessions/{id}/co-signature': atDoor(async ({ order_id, customer_id }, path) => {
      const key = generateDeviceKey();
      const id = await tenant.make('/customer-keys', keyTerms(customer_id, key.publicKey));
      const message = coSignedMessage({ session_id: path.id, order_id, dp_id: driver });
      const signature = signMessage(message, key);
      return { path, body: { customer_key_id: id, dp_id: driver, signature } };
    }),
    'POST /deliveries': atDoor(async ({ door }, { id }) => {
      const drawn = await tenant.post(`/sessions/${id}/challenge`, { dp_id: driver });
      return { body: await signAtDoor(device, door, drawn) };
    }),
    'PUT /proof-policy': () => ({ body: {} }),
    'PUT /proof-policy/order': () => ({
      body: { order_id: newHandle('order'), online_only: true },
    }),
    'POST /customer-keys': atDoor(({ customer_id }) => ({ body: keyTerms(customer_id) })),
    'GET /customer-keys': () => ({ query: { customer_id: order.customer_id } }),
    'DELETE /customer-keys/{id}': async () => ({
      path: { id: await tenant.make('/customer-keys', keyTerms(newHandle('customer'))) },
    }),
    'PUT /evidence/consent': atDoor(({ order_id }) => ({ body: { order_id, granted: true } })),
    'GET /evidence/consent': ofOrder,
    'POST /evidence': atDoor(async ({ order_id }) => {
      await tenant.client.call('PUT /evidence/consent', { body: { order_id, granted: true } });
      return { query: { order_id }, type: 'image/jpeg', body: newPhoto() };
    }),
    'GET /evidence': ofOrder,
    'POST /proof-flags/{id}/review': async () => ({
      path: { id: (await provenOrder(tenant, device)).flag },
      body: { status: 'dismissed' },
    }),
    'POST /disputes': ofNewDispute(),
    'POST /disputes/{id}/comments': ofNewDispute({ text: 'It was late too' }),
    'POST /disputes/{id}/resolve': ofNewDispute({ outcome: 'settled', note: 'Refunded' }),
  };
}
