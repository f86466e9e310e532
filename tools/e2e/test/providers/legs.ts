import { ok, outcome } from '@doorstep/testing';
import { HOME } from '../market.js';
import { bank, market, north, onTheRoad, resolve, south } from './setting.js';

describe('handoff', () => {
  test('a wrong, missing or reused code is refused', async () => {
    const earlier = await onTheRoad('groceries');
    await ok(market.handOver(north, { leg_id: earlier.leg_id, code: earlier.code }));
    const { request, leg_id, code, wrong } = await onTheRoad('groceries');
    const attempt = (given, id?) => market.handOver(north, { leg_id, code: given }, id);

    expect(await outcome(attempt(undefined))).toEqual([422, 'handoff.code_missing']);
    expect((await attempt(wrong, 'try-1')).body.facts).toEqual({ tries_left: 4 });
    expect((await attempt(wrong, 'try-1')).body.facts).toEqual({ tries_left: 4 });
    expect(await outcome(attempt(earlier.code))).toEqual([422, 'handoff.code_wrong']);
    expect(await outcome(market.handOver(south, { leg_id, code }))).toEqual([
      404,
      'callback.not_your_leg',
    ]);
    const racing = await Promise.all([
      outcome(attempt(code)),
      outcome(attempt(`${code.slice(0, 3)} ${code.slice(3)}`)),
    ]);
    expect(racing.sort()).toEqual([
      [200, undefined],
      [409, 'handoff.already_completed'],
    ]);
    expect((await market.closed(request)).totals.captured).toBe('23.00');
  });

  test('five wrong codes lock the leg until an operator sends a new one', async () => {
    const { request, leg, leg_id, code, wrong } = await onTheRoad('groceries');
    const tries = await Promise.all(
      Array.from({ length: 8 }, () => outcome(market.handOver(north, { leg_id, code: wrong }))),
    );
    expect(tries.filter(([, refusal]) => refusal === 'handoff.code_wrong')).toHaveLength(5);
    expect(await outcome(market.handOver(north, { leg_id, code }))).toEqual([
      409,
      'handoff.locked',
    ]);
    await ok(resolve(leg, 'handoff_locked', { action: 'new_code' }));
    await market.until(`/notifications?order_id=${leg.order_id}`, ({ data }) => data.length === 3);
    await ok(
      market.handOver(north, {
        leg_id,
        code: (await market.message('handoff_code', leg_id)).data.code,
      }),
    );
    expect((await market.closed(request)).status).toBe('fulfilled');
  });

  test("a geofence and the consent's conditions must hold as well as the code", async () => {
    const { leg_id, code } = await onTheRoad('fuel', { conditions: ['vehicle_present'] });
    const attempt = (more) =>
      outcome(
        market.handOver(south, {
          leg_id,
          code,
          position: HOME,
          conditions_met: ['vehicle_present'],
          ...more,
        }),
      );
    expect(await attempt({ position: { ...HOME, latitude: HOME.latitude + 0.002 } })).toEqual([
      422,
      'handoff.outside_geofence',
    ]);
    expect(await attempt({ conditions_met: [] })).toEqual([422, 'handoff.conditions_unmet']);
    expect(await attempt({})).toEqual([200, undefined]);
  });
});

describe('settlement', () => {
  test('a failed capture and a failure after handoff wait for an operator', async () => {
    const { request, leg, leg_id, code } = await onTheRoad('groceries');
    bank.mishaps.add('fail_capture');
    await ok(market.handOver(north, { leg_id, code }));
    expect(await outcome(resolve(leg, 'capture_failed', { action: 'acknowledge' }))).toEqual([
      409,
      'exception.action_not_possible',
    ]);
    bank.mishaps.clear();
    await ok(resolve(leg, 'capture_failed', { action: 'retry_payment' }));
    await market.closed(request);

    await ok(market.callback(north, 'leg.failed', { leg_id }));
    expect(
      await outcome(resolve(leg, 'failed_after_handoff', { action: 'refund', amount: '23.01' })),
    ).toEqual([409, 'exception.refund_out_of_range']);
    await ok(resolve(leg, 'failed_after_handoff', { action: 'refund', amount: '5.00' }));
    expect((await market.message('leg_refunded', leg_id)).text).toContain('5.00 USD');
    expect((await market.closed(request)).totals).toEqual({
      authorized: '23.00',
      captured: '23.00',
      released: '0.00',
      refunded: '5.00',
    });
  });

  test('a price may rise as far as the recipient tolerates', async () => {
    const { request, leg, leg_id, code } = await onTheRoad('groceries', {
      policy: { price_tolerance_percent: 10 },
    });
    await ok(market.callback(north, 'leg.repriced', { leg_id, amount: '22.30', revision: 1 }));
    await ok(market.callback(north, 'leg.repriced', { leg_id, amount: '22.31', revision: 2 }));
    await ok(market.handOver(north, { leg_id, code }));
    expect((await market.closed(request)).totals).toMatchObject({
      captured: '25.30',
      released: '0.00',
    });
    expect((await market.exceptionOf(leg, 'price_disputed')).leg.price).toBe('25.30');
  });

  test('a declined payment ends the leg before its provider learns the address', async () => {
    const request = await market.order(
      await market.recipient(['groceries']),
      { groceries: '1.00' },
      { payment_ref: 'sandbox_declined' },
    );
    const {
      status,
      legs: [leg],
    } = await market.closed(request);
    expect([status, leg.code, leg.payment.authorized]).toEqual([
      'failed',
      'payment_declined',
      '0.00',
    ]);
    expect(
      JSON.stringify(north.calls.filter(({ payload }) => payload.leg_id === leg.id)),
    ).not.toContain(HOME.street);
  });
});
