import { newId, randomHex } from '@doorstep/kernel';
import { deliveryAssigned, deliveryReassigned } from '@doorstep/messages';
import { rotatingToken } from '@doorstep/receipt';
import { ok, outcome, TestService } from '@doorstep/testing';
import { DoorstepStore } from '../src/proofs/doorstep-store.js';
import { proximity } from '../src/proximity.module.js';
import {
  newDevice,
  newDriver,
  openSession,
  proofBody,
  recordOf,
  sha256,
  submit,
} from './doorstep.js';

let service;
beforeAll(async () => (service = await TestService.start(proximity)));
afterAll(() => service.stop());

const HOUR = 3_600_000;
const draw = (driver, order_ids) =>
  driver.api.post(`/dp/${driver.id}/offline-nonces`, { order_ids });

/** A door at which the driver stood `agoMs` ago, with nonces drawn an hour before that. */
async function doorOf(driver, { agoMs = HOUR, order_id = randomHex(8) } = {}) {
  const [{ nonces }] = (await ok(draw(driver, [order_id]))).orders;
  const session = await openSession(service, { order_id, rotating: true });
  const back = (table, start, where, ms) =>
    service.pool.query(
      `UPDATE ${table} SET ${start} = ${start} - $2::interval, expires_at = expires_at - $2::interval WHERE ${where}`,
      [table === 'sessions' ? session.session_id : nonces, `${ms} milliseconds`],
    );
  await back('sessions', 'opened_at', 'id = $1', agoMs + 60_000);
  await back('challenges', 'issued_at', 'nonce = ANY ($1)', agoMs + HOUR);
  const at = new Date(Date.now() - agoMs);
  const source = { sessionId: session.session_id, secret: session.secret, stepSeconds: 10 };
  const sign = (counter, { signedAt = at, codeAt = signedAt, ...claims } = {}) =>
    proofBody(driver, session, {
      challenge_nonce: nonces[0],
      timestamp: signedAt.toISOString(),
      ephemeral_token_hash: sha256(rotatingToken(source, codeAt)),
      counter,
      ...claims,
    });
  const send = async (...args) => driver.api.post('/deliveries', await sign(...args));
  return { order_id, session, nonces, at, sign, send, later: (ms) => new Date(at.getTime() + ms) };
}

test('a proof submitted an hour later is accepted and labelled, with both of its times', async () => {
  const door = await doorOf(await newDriver(service));
  const record = await recordOf(service, door.send(1));
  expect(record.assurance).toEqual({
    channel: 'BLE',
    token: 'rotating',
    challenge: 'offline',
    activated_by: 'partner',
  });
  expect(record.timestamp).toBe(door.at.toISOString());
  expect((Date.parse(record.backend_received_at) - door.at) / HOUR).toBeCloseTo(1, 1);
  expect((await ok(door.send(1))).event_id).toBe(record.event_id);
});

test('the code must be that of the signed time, which must lie within the session and the window', async () => {
  const driver = await newDriver(service);
  const [door, stale, other] = [
    await doorOf(driver),
    await doorOf(driver, { agoMs: 25 * HOUR }),
    await doorOf(driver),
  ];
  const foreign = await doorOf(await newDriver(service), { order_id: door.order_id });
  const attempts = [
    door.send(1, { codeAt: door.later(-30_000) }),
    door.send(1, { codeAt: new Date() }),
    door.send(1, { signedAt: door.later(-90_000) }),
    door.send(1, { signedAt: door.later(250_000) }),
    door.send(1, { challenge_nonce: other.nonces[0] }),
    door.send(1, { challenge_nonce: foreign.nonces[0] }),
    door.send(undefined),
    stale.send(1),
  ];
  expect(
    (await Promise.all(attempts.map(outcome))).map(([, code]) => code.slice('proof.'.length)),
  ).toEqual([
    ...['token_wrong', 'token_wrong', 'time_outside_session', 'time_outside_session'],
    ...['nonce_invalid', 'nonce_invalid', 'counter_required', 'window_closed'],
  ]);

  await service.running.app.get(DoorstepStore).forgetExpired(24);
  const guarded = async ({ session }) =>
    (
      await service.pool.query('SELECT FROM sessions WHERE id = $1 AND token_guard IS NOT NULL', [
        session.session_id,
      ])
    ).rowCount;
  expect([await guarded(door), await guarded(stale)]).toEqual([1, 0]);
  await ok(door.send(1, { codeAt: door.later(-10_000) }));
});

test('proofs may arrive out of order, but a counter or a nonce counts once, even in a race', async () => {
  const driver = await newDriver(service);
  await ok((await doorOf(driver)).send(9));
  await ok((await doorOf(driver, { agoMs: 2 * HOUR })).send(8));
  expect((await ok(draw(driver, ['any']))).last_counter).toBe(9);

  const race = async (bodies) =>
    (
      await Promise.all(
        (await Promise.all(bodies)).map((body) => outcome(driver.api.post('/deliveries', body))),
      )
    ).sort();
  const doors = [];
  for (let n = 0; n < 5; n++) doors.push(await doorOf(driver, { order_id: 'one order' }));
  expect(
    await race(doors.map((door) => door.sign(10, { challenge_nonce: door.nonces[1] }))),
  ).toEqual([[200, undefined], ...Array(4).fill([409, 'proof.counter_used'])]);
  const fresh = [];
  for (let n = 0; n < 5; n++) fresh.push(await doorOf(driver, { order_id: 'another order' }));
  expect(
    await race(fresh.map((door, n) => door.sign(20 + n, { challenge_nonce: fresh[0].nonces[0] }))),
  ).toEqual([[200, undefined], ...Array(4).fill([410, 'session.expired'])]);
});

test("an earlier driver's offline proof is kept and flagged, but they draw no more nonces", async () => {
  const [first, second] = [await newDriver(service), await newDriver(service)];
  const order = { delivery_order_id: newId(), order_id: 'passed on', status: 'assigned' };
  await service.publish(
    deliveryAssigned.of({ ...order, version: 2, driver_id: first.id }, new Date()),
  );
  await service.settled();
  const door = await doorOf(first, order);
  const passed = { ...order, version: 3, driver_id: second.id, previous_driver_id: first.id };
  await service.publish(deliveryReassigned.of(passed, new Date()));
  await service.settled();

  const { event_id } = await ok(door.send(1));
  expect((await ok(draw(first, ['passed on', 'own']))).refused_order_ids).toEqual(['passed on']);
  await service.settled();
  expect(
    (await ok(service.as('auditor').get(`/proof-flags?proof_event_id=${event_id}`))).data,
  ).toMatchObject([{ rule: 'earlier_driver', status: 'open' }]);
});

describe('keys', () => {
  const operator = () => service.as('operator');
  const changesOf = async (driver) =>
    (await service.published())
      .filter(
        ({ event_type, payload }) =>
          payload.dp_id === driver.id && /^driver(?!.*nonces)/.test(event_type),
      )
      .map(({ event_type }) => event_type);

  test('a rotation needs the old key, and keeps what that key signed', async () => {
    const [driver, next] = [await newDriver(service), newDevice('p256')];
    const [before, door] = [
      await recordOf(service, submit(driver, await openSession(service))),
      await doorOf(driver),
    ];
    const rotate = (signer) =>
      outcome(
        driver.api.post(`/dp/${driver.id}/rotate`, {
          public_key: next.publicKey,
          curve: 'p256',
          signature: signer.sign(`doorstep.rotate:${driver.id}:${next.publicKey}`),
        }),
      );
    expect([await rotate(next), await rotate(driver)]).toEqual([
      [400, 'driver_key.rotation_unsigned'],
      [200, undefined],
    ]);

    expect(await outcome(submit(driver, await openSession(service)))).toEqual([
      400,
      'proof.signature_invalid',
    ]);
    await ok(submit({ ...driver, ...next }, await openSession(service)));
    expect((await recordOf(service, door.send(1))).dp_public_key).toBe(driver.publicKey);
    const kept = await ok(operator().get(`~/internal/proofs/${before.event_id}`));
    expect([kept.record, kept.key_record.public_key]).toEqual([before, driver.publicKey]);
    expect(await changesOf(driver)).toEqual([
      'driver_key.registered',
      'driver_key.ended',
      'driver_key.registered',
    ]);
  });

  test('a revoked key proves nothing more, and the stolen API key cannot replace it', async () => {
    const driver = await newDriver(service);
    const [used, unused] = [await doorOf(driver), await doorOf(driver)];
    const body = await used.sign(1);
    const first = await ok(driver.api.post('/deliveries', body));
    await ok(operator().post(`/dp/${driver.id}/revoke`, { reason: 'Stolen' }));

    expect(await outcome(unused.send(2))).toEqual([403, 'driver_key.revoked']);
    expect(await ok(driver.api.post('/deliveries', body))).toEqual(first);
    const register = (api, { publicKey }) =>
      outcome(api.post('/dp/register', { dp_id: driver.id, public_key: publicKey }));
    expect(await register(driver.api, newDevice())).toEqual([403, 'driver_key.enrol_again']);
    const enrolled = service.as('driver', { subject: driver.id });
    expect(await register(enrolled, driver)).toEqual([409, 'driver_key.ended']);
    expect(await register(enrolled, newDevice())).toEqual([200, undefined]);
    expect(await outcome(unused.send(2))).toEqual([403, 'driver_key.revoked']);
  });

  test('an id that has neither a key nor a block cannot be unblocked', async () => {
    const unblock = () => outcome(operator().post('/dp/not-yet-hired/unblock'));
    expect(await unblock()).toEqual([404, 'driver_key.not_found']);
    await ok(operator().post('/dp/not-yet-hired/block', { reason: 'Under review' }));
    expect(await unblock()).toEqual([200, undefined]);
  });

  test('a blocked driver draws no nonce and proves nothing, until they are unblocked', async () => {
    const driver = await newDriver(service);
    const door = await doorOf(driver);
    await ok(operator().post(`/dp/${driver.id}/block`, { reason: 'Under review' }));
    const challenge = driver.api.post(
      `/sessions/${(await openSession(service)).session_id}/challenge`,
      { dp_id: driver.id },
    );
    expect(
      await Promise.all([door.send(1), draw(driver, ['any']), challenge].map(outcome)),
    ).toEqual(Array(3).fill([403, 'driver.blocked']));
    expect(await outcome(driver.api.post(`/dp/${driver.id}/unblock`))).toEqual([403, 'forbidden']);
    await ok(operator().post(`/dp/${driver.id}/unblock`));
    await ok(door.send(1));
    expect(await changesOf(driver)).toEqual([
      'driver_key.registered',
      'driver.blocked',
      'driver.unblocked',
    ]);
  });
});
