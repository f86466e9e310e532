// A client that is written from the public contract alone, on another ECDSA than the server's.
import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { ok } from '@doorstep/testing';

export const sha256 = (text) => createHash('sha256').update(text).digest('hex');

export function newDevice(curve = 'secp256k1') {
  const namedCurve = curve === 'p256' ? 'prime256v1' : curve;
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve });
  return {
    curve,
    publicKey: publicKey.export({ type: 'spki', format: 'der' }).subarray(-65).toString('hex'),
    sign: (message) =>
      sign('sha256', Buffer.from(message), { key: privateKey, dsaEncoding: 'ieee-p1363' }).toString(
        'hex',
      ),
  };
}

export async function newDriver(service, curve?) {
  const device = newDevice(curve);
  const id = `driver-${randomUUID()}`;
  const api = service.as('driver', { subject: id });
  await ok(api.post('/dp/register', { dp_id: id, public_key: device.publicKey, curve }));
  return { ...device, id, api };
}

export function openSession(service, terms = {}) {
  const order = { customer_id: 'customer-1', order_id: `order-${randomUUID()}` };
  return ok(service.as('partner').post('/sessions', { ...order, ...terms }));
}

export async function drawNonce(driver, session) {
  const path = `/sessions/${session.session_id}/challenge`;
  return (await ok(driver.api.post(path, { dp_id: driver.id }))).challenge_nonce;
}

export const blobOf = (message, signature) =>
  Buffer.from(JSON.stringify({ message, signature })).toString('base64');

/** The body of a proof that is valid unless `claims` says otherwise. */
export async function proofBody(driver, session, claims = {}) {
  const message = JSON.stringify({
    session_id: session.session_id,
    ephemeral_token_hash: `sha256:${sha256(session.ephemeral_token ?? '')}`,
    challenge_nonce: claims.challenge_nonce ?? (await drawNonce(driver, session)),
    timestamp: new Date().toISOString(),
    dp_id: driver.id,
    ...claims,
  });
  const signed_blob = blobOf(message, driver.sign(message));
  return { session_id: session.session_id, dp_id: driver.id, signed_blob };
}

export const submit = async (driver, session, claims?) =>
  driver.api.post('/deliveries', await proofBody(driver, session, claims));

export async function recordOf(service, submitting) {
  const { event_id } = await ok(submitting);
  return (await ok(service.as('auditor').get(`~/internal/proofs/${event_id}`))).record;
}

/** Whoever holds the link of an open delivery. */
export function customerOf(service, orderId, customerId) {
  const link = { orderId, customerId, open: true, since: new Date().toISOString(), until: null };
  return service.as('customer', { subject: randomUUID(), link });
}
