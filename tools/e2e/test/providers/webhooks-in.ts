import { buildEvent, newWebhookKeyPair, newWebhookSecret, signWebhook } from '@doorstep/sdk';
import { Api, ok, outcome } from '@doorstep/testing';
import { Webhook } from 'standardwebhooks';
import { api, market, north, onTheRoad, other, south, stack } from './setting.js';

describe('webhooks in', () => {
  const post = (provider, body, headers) =>
    new Api(stack.url).post(`/providers/${provider.id}/events`, body, headers);
  const note = (provider, key, headers?) => {
    const [id, body] = ['n1', JSON.stringify({ event_id: 'n1', event_type: 'note' })];
    return outcome(post(provider, body, { ...signWebhook({ id, body }, [key]), ...headers }));
  };

  test('what standardwebhooks signs is taken once; a forged, stale or foreign callback is not', async () => {
    const { leg, leg_id } = await onTheRoad('groceries');
    const event = buildEvent('leg.repriced', {
      leg_id,
      amount: 18.5,
      revision: 1,
      note: 'Café ☕',
    });
    const body = JSON.stringify(event, null, 3);
    const signed = (secret, at = new Date()) => ({
      'webhook-id': event.event_id,
      'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign(event.event_id, at, body),
    });
    const secret = north.callbackSecret;
    expect(await outcome(post(north, body, {}))).toEqual([401, 'callback.headers_missing']);
    expect(await outcome(post(north, body, signed(newWebhookSecret())))).toEqual([
      401,
      'callback.signature_invalid',
    ]);
    expect(await outcome(post(north, JSON.stringify(event), signed(secret)))).toEqual([
      401,
      'callback.signature_invalid',
    ]);
    expect(
      await outcome(post(north, body, signed(secret, new Date(Date.now() - 400_000)))),
    ).toEqual([401, 'callback.stale']);
    expect(await outcome(post(south, body, signed(south.callbackSecret)))).toEqual([
      404,
      'callback.not_your_leg',
    ]);
    expect(
      await outcome(
        market.callback(north, 'leg.repriced', { leg_id, amount: '1.001', revision: 1e12 }),
      ),
    ).toEqual([400, 'invalid_request']);
    expect(await outcome(post(north, 'x'.repeat(70_000), {}))).toEqual([413, 'body_too_large']);
    expect(await ok(api.get(`/fulfillment-legs/${leg_id}`))).toEqual(leg);
    expect((await ok(api.get(`/providers/${north.id}/health`))).measures.failed_signatures).toBe(4);

    const answers = await Promise.all([1, 2, 3].map(() => post(north, body, signed(secret))));
    expect(answers.map((each) => `${each.status} ${each.body.duplicate}`).sort()).toEqual([
      '202 false',
      '202 true',
      '202 true',
    ]);
    const repriced = await market.until(
      `/fulfillment-legs/${leg_id}`,
      ({ price }) => price === '21.50',
    );
    for (const other of [
      ['leg.failed', { leg_id }],
      ['leg.repriced', { ...event.payload, amount: '1.00' }],
    ]) {
      const reused = market.callback(north, ...other, event.event_id);
      expect(await outcome(reused)).toEqual([409, 'event_id_reused']);
    }
    const { data } = await ok(api.get(`/providers/${north.id}/events?leg_id=${leg_id}`));
    expect(data.map(({ event_type, status }) => `${event_type} ${status}`)).toEqual([
      'leg.repriced applied',
      'leg.dispatched applied',
      'leg.accepted applied',
      'offer.made applied',
    ]);
    expect((await ok(api.get(`/providers/${north.id}/events/${data[0].id}`))).body).toBe(body);
    expect(await ok(api.get(`/fulfillment-legs/${leg_id}`))).toEqual(repriced);
  });

  test('keys overlap while they are rotated, from HMAC to Ed25519', async () => {
    const provider = await other.start({});
    const pair = newWebhookKeyPair();
    const rotate = (terms) =>
      other.client.post(`/providers/${provider.id}/keys`, { direction: 'callbacks', ...terms });
    const statuses = (...keys) =>
      Promise.all(keys.map(async (key) => (await note(provider, key))[0]));
    await rotate({ public_key: pair.publicKey });
    expect(await statuses(provider.callbackSecret, pair.secretKey)).toEqual([202, 202]);
    const { callback_secret } = await rotate({ overlap_seconds: 0 });
    expect(await statuses(provider.callbackSecret, pair.secretKey, callback_secret)).toEqual([
      401, 401, 202,
    ]);
  });

  test('an address list is held against the address that the gateway saw', async () => {
    const provider = await other.start({});
    const allow = (...allowed_addresses) =>
      other.client.patch(`/providers/${provider.id}`, { allowed_addresses });
    await allow('192.0.2.7', '2001:db8::/32');
    const claims = { 'x-forwarded-for': '192.0.2.7', 'doorstep-caller-address': '192.0.2.7' };
    expect(await note(provider, provider.callbackSecret, claims)).toEqual([
      403,
      'callback.address_not_allowed',
    ]);
    await allow('127.0.0.0/8');
    expect(await note(provider, provider.callbackSecret)).toEqual([202, undefined]);
  });

  test("a provider's own names for events are translated", async () => {
    const { leg, leg_id } = await onTheRoad('fuel');
    await ok(
      api.send('PATCH', `/providers/${south.id}`, {
        event_names: { TRUCK_ON_SITE: 'leg.arrived' },
      }),
    );
    await ok(market.callback(south, 'TRUCK_ON_SITE', { leg_id }));
    await market.reaches(leg, 'arrived');
    expect((await south.certify()).status).toBe('passed');
    await south.launch();
  });
});
