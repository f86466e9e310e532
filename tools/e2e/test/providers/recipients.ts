import { newId } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';
import { HOME, PERSON } from '../market.js';
import { api, market, north, onTheRoad, other, south, stack } from './setting.js';

describe('recipients', () => {
  test('a leg waits for the one-time code, which has five tries', async () => {
    const { id } = await ok(api.post('/recipients', PERSON));
    await ok(
      api.post(`/recipients/${id}/consents`, {
        category: 'groceries',
        geofence: { ...HOME, radius_metres: 100 },
      }),
    );
    const request = await market.order({ id }, { groceries: '1.00', fuel: '1.00' });
    expect(request.legs.map(({ status }) => status)).toEqual(['verifying', 'verifying']);

    const verify = (code) => outcome(api.post(`/recipients/${id}/verify`, { code }));
    await ok(api.post(`/recipients/${id}/send-code`));
    const first = await market.message('verification_code', id);
    const guesses = await Promise.all(Array.from({ length: 7 }, () => verify('none')));
    expect(guesses.map(([status]) => status).sort()).toEqual([409, 409, 422, 422, 422, 422, 422]);
    expect(await verify(first.data.code)).toEqual([409, 'recipient.no_code']);
    await ok(api.post(`/recipients/${id}/send-code`));
    await market.until(
      '/notifications',
      ({ data }) => data[0].content.data.expires_at !== first.data.expires_at,
    );
    expect(await verify((await market.message('verification_code', id)).data.code)).toEqual([
      200,
      undefined,
    ]);

    expect((await market.closed(request)).legs.map(({ code }) => code)).toEqual([
      'pin',
      'consent_missing',
    ]);
    expect(
      (await ok(api.send('PATCH', `/recipients/${id}`, { phone: '+1 555 0199' }))).status,
    ).toBe('unverified');
    for (const status of [200, 200, 200, 429])
      expect((await api.post(`/recipients/${id}/send-code`)).status).toBe(status);
  });

  test('a consent keeps its versions, and a stricter one stops a leg that is under way', async () => {
    const { request, leg } = await onTheRoad('groceries');
    const path = `/recipients/${leg.recipient_id}/consents/${leg.consent_id}/versions`;
    await ok(
      api.post(path, { category: 'groceries', address: HOME, conditions: ['adult_present'] }),
    );
    expect((await ok(api.get(path))).data.map(({ version, status }) => [version, status])).toEqual([
      [2, 'active'],
      [1, 'superseded'],
    ]);
    expect((await market.closed(request)).legs[0]).toMatchObject({
      outcome: 'cancelled',
      code: 'consent_changed',
    });
  });

  test("bad input is refused by name, and nothing of another tenant's or provider's shows", async () => {
    const { request, leg, leg_id } = await onTheRoad('groceries');
    const order = {
      order_id: request.order_id,
      recipient_id: leg.recipient_id,
      destination: HOME,
      payment_ref: 'x',
      legs: [{ category: 'fuel', amount: 1 }],
    };
    expect(await outcome(api.post('/fulfillment-requests', order))).toEqual([
      409,
      'request.already_open',
    ]);
    expect(
      await outcome(api.post('/fulfillment-requests', { ...order, payment_provider_id: newId() })),
    ).toEqual([409, 'request.no_payment_provider']);
    expect(await outcome(other.api.post('/fulfillment-requests', order))).toEqual([
      404,
      'recipient.not_found',
    ]);
    for (const bad of [
      { order_id: 'a\0' },
      { legs: [] },
      { legs: [{ category: 'fuel', amount: '1000000000.00' }] },
      { legs: [{ category: 'fuel', amount: -1 }] },
      { timeouts: { offers_seconds: 1e12 } },
    ]) {
      expect(await outcome(api.post('/fulfillment-requests', { ...order, ...bad }))).toEqual([
        400,
        'invalid_request',
      ]);
    }
    for (const path of [
      `fulfillment-requests/${request.id}`,
      `fulfillment-legs/${leg_id}`,
      `recipients/${leg.recipient_id}/consents`,
      `providers/${north.id}/events`,
    ]) {
      expect((await other.api.get(`/${path}`)).status).toBe(404);
    }
    const own = stack.api(
      (await ok(api.post('/api-keys', { role: 'provider', subject: north.id }))).key,
    );
    expect((await own.get(`/providers/${south.id}/legs`)).status).toBe(404);
    const [seen] = (await ok(own.get(`/providers/${north.id}/legs`))).data;
    expect([seen.id, seen.recipient_id, seen.offers]).toEqual([leg_id, undefined, undefined]);
  });
});
