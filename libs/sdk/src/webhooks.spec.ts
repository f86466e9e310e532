import { createPublicKey, verify } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { buildEvent, signEvent, verifyEvent } from './events.js';
import { newWebhookKeyPair, newWebhookSecret, signWebhook, verifyWebhook } from './webhooks.js';

const [secret, older] = [newWebhookSecret(), newWebhookSecret()];
const event = buildEvent('leg.accepted', { note: 'Grüße 🚚' });
const codeOf = (request, keys = [secret]) => {
  try {
    return verifyWebhook(request, keys);
  } catch (error) {
    return error.code;
  }
};

test('the standardwebhooks package verifies what we sign, under either of two secrets', () => {
  const { body, headers } = signEvent(event, [older, secret]);
  for (const key of [secret, older]) expect(new Webhook(key).verify(body, headers)).toEqual(event);
});

test('we verify what the standardwebhooks package signs', () => {
  const [body, now] = [JSON.stringify(event), new Date()];
  const headers = new Headers({
    'Webhook-Id': 'msg_1',
    'Webhook-Timestamp': String(Math.floor(now / 1000)),
    'Webhook-Signature': new Webhook(secret).sign('msg_1', now, body),
  });
  expect(verifyEvent({ headers, body: Buffer.from(body) }, [older, secret])).toEqual(event);
});

test("an Ed25519 signature passes here and in Node's own crypto, and only under its key", () => {
  const { secretKey, publicKey } = newWebhookKeyPair();
  const request = signEvent(event, [secretKey]);
  expect(codeOf(request, [secret, publicKey])).toBe(event.event_id);
  expect(codeOf(request, [newWebhookKeyPair().publicKey])).toBe('signature_invalid');

  const x = Buffer.from(publicKey.slice(5), 'base64').toString('base64url');
  const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
  const { 'webhook-timestamp': time, 'webhook-signature': signature } = request.headers;
  const content = Buffer.from(`${event.event_id}.${time}.${request.body}`);
  expect(verify(null, content, key, Buffer.from(signature.slice(4), 'base64'))).toBe(true);
});

test('what is altered, stale, unsigned or malformed is refused', () => {
  const { body, headers } = signEvent(event, [secret]);
  const at = (seconds) =>
    signWebhook({ id: '1', body, at: new Date(Date.now() + seconds * 1000) }, [secret]);
  expect([
    codeOf({ headers, body: `${body} ` }),
    codeOf({ headers: { ...headers, 'webhook-id': 'other' }, body }),
    codeOf({ headers: { ...headers, 'webhook-signature': 'v1,!! v1 , v1a,AA==' }, body }),
    codeOf({ headers: { ...headers, 'webhook-timestamp': 'NaN' }, body }),
    codeOf({ headers: at(-310), body }),
    codeOf({ headers: at(310), body }),
    codeOf({ headers: {}, body }),
  ]).toEqual([...Array(3).fill('signature_invalid'), ...Array(3).fill('stale'), 'headers_missing']);
});
