import { createHmac } from 'node:crypto';
import { newId } from '@doorstep/kernel';
import { hexHashOfRecord } from '@doorstep/receipt';
import { dumpDatabase, ok, outcome, TestService, waitFor } from '@doorstep/testing';
import { proximity } from '../src/proximity.module.js';
import {
  blobOf,
  drawNonce,
  newDevice,
  newDriver,
  openSession,
  proofBody,
  recordOf,
  sha256,
  submit,
} from './doorstep.js';

let service, driver, rival;
beforeAll(async () => {
  service = await TestService.start(proximity);
  [driver, rival] = [await newDriver(service), await newDriver(service, 'p256')];
});
afterAll(() => service.stop());

const recordsOf = async ({ session_id }) => ({
  proofs: (await ok(service.as('auditor').get(`/deliveries?session_id=${session_id}`))).data.length,
  events: (await service.published()).filter(
    ({ event_type, payload }) =>
      event_type === 'proof.verified' && payload.session_id === session_id,
  ).length,
});
const read = (eventId, as = service.as('auditor')) => as.get(`~/internal/proofs/${eventId}`);

describe('an accepted proof', () => {
  test.each(['secp256k1', 'p256'])('on %s is recorded as it was signed', async (curve) => {
    const signer = await newDriver(service, curve);
    const session = await openSession(service, { token_type: 'QR', order_id: '注文-1' });
    const nonce = await drawNonce(signer, session);
    const timestamp = new Date().toISOString().replace('Z', '+00:00');
    const tokenHash = sha256(session.ephemeral_token);
    const message = `{ "timestamp": "${timestamp}", "order_id": "注文-1", "dp_id": "${signer.id}",
      "challenge_nonce": "${nonce}", "session_id": "${session.session_id}",
      "ephemeral_token_hash": "${tokenHash}" }`;
    const signature = signer.sign(message);
    const answer = await signer.api.post('/deliveries', {
      session_id: session.session_id,
      dp_id: signer.id,
      signed_blob: blobOf(message, signature),
      evidence_hashes: ['sha256:never-uploaded'],
    });

    const { event_id } = answer.body;
    expect(answer).toMatchObject({ status: 200, body: { status: 'verified', txHash: null } });
    const { record, key_record } = await ok(read(event_id));
    expect(record).toEqual({
      event_id,
      tenant_id: service.tenantId,
      session_id: session.session_id,
      order_id: '注文-1',
      customer_id: 'customer-1',
      dp_id: signer.id,
      dp_public_key: signer.publicKey,
      dp_curve: curve,
      signed_message: message,
      dp_signature: signature,
      ephemeral_token_hash: `sha256:${tokenHash}`,
      challenge_nonce: nonce,
      evidence_hashes: ['sha256:never-uploaded'],
      assurance: { channel: 'QR', token: 'static', challenge: 'online', activated_by: 'partner' },
      timestamp,
      backend_received_at: expect.stringMatching(/Z$/),
      salt: expect.stringMatching(/^[0-9a-f]{32}$/),
    });
    const logged = (await service.published()).map((event) => event.payload.record_hash);
    expect(logged).toEqual(expect.arrayContaining([record, key_record].map(hexHashOfRecord)));
  });

  test('sent twenty times at once leaves one record, and each gets the same answer', async () => {
    const session = await openSession(service);
    const body = await proofBody(driver, session);
    const send = () => ok(driver.api.post('/deliveries', body));
    const answers = await Promise.all(Array.from({ length: 20 }, send));
    await service.pool.query('UPDATE sessions SET expires_at = now() WHERE id = $1', [
      session.session_id,
    ]);
    expect([...answers, await send()]).toEqual(Array(21).fill(answers[0]));
    expect(await recordsOf(session)).toEqual({ proofs: 1, events: 1 });
  });

  test('is the only one of its session, however many race for it', async () => {
    const session = await openSession(service);
    const drivers = Array.from({ length: 10 }, (_, n) => (n % 2 ? driver : rival));
    const bodies = await Promise.all(drivers.map((racer) => proofBody(racer, session)));
    const outcomes = await Promise.all(
      drivers.map((racer, n) => outcome(racer.api.post('/deliveries', bodies[n]))),
    );
    expect(outcomes.sort()).toEqual([
      [200, undefined],
      ...Array(9).fill([409, 'session.completed']),
    ]);
    expect(await recordsOf(session)).toEqual({ proofs: 1, events: 1 });
  });

  test('is hidden from other drivers and other tenants', async () => {
    const { event_id } = await ok(submit(driver, await openSession(service)));
    const readers = [driver.api, rival.api, service.as('operator', { tenantId: newId() })];
    const answers = await Promise.all(readers.map((as) => read(event_id, as)));
    expect(answers.map((answer) => answer.status)).toEqual([200, 404, 404]);
  });
});

describe('a proof is refused, and leaves no record, with', () => {
  const claiming = (claims) => (session) => submit(driver, session, claims);
  const altering = (change, as?) => async (session) =>
    (as?.() ?? driver.api).post('/deliveries', {
      ...(await proofBody(driver, session)),
      ...change,
    });
  const minutesAway = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
  const base64 = (text) => Buffer.from(text).toString('base64');

  test.each([
    [
      'a wrong token',
      claiming({ ephemeral_token_hash: sha256('guess') }),
      400,
      'proof.token_wrong',
    ],
    ['a made-up nonce', claiming({ challenge_nonce: 'ab'.repeat(16) }), 400, 'proof.nonce_invalid'],
    [
      "another driver's nonce",
      async (session) =>
        submit(driver, session, { challenge_nonce: await drawNonce(rival, session) }),
      400,
      'proof.nonce_invalid',
    ],
    [
      "another session's nonce",
      async (session) =>
        submit(driver, session, {
          challenge_nonce: await drawNonce(driver, await openSession(service)),
        }),
      400,
      'proof.nonce_invalid',
    ],
    [
      'a used nonce',
      async (session) => {
        const earlier = await openSession(service);
        const challenge_nonce = await drawNonce(driver, earlier);
        await ok(submit(driver, earlier, { challenge_nonce }));
        return submit(driver, session, { challenge_nonce });
      },
      400,
      'proof.nonce_invalid',
    ],
    [
      'a nonce past its 60 seconds',
      async (session) => {
        const challenge_nonce = await drawNonce(driver, session);
        const age =
          "UPDATE challenges SET expires_at = expires_at - interval '60 s' WHERE nonce = $1";
        await service.pool.query(age, [challenge_nonce]);
        return submit(driver, session, { challenge_nonce });
      },
      400,
      'proof.nonce_expired',
    ],
    ['a time long past', claiming({ timestamp: minutesAway(-60) }), 400, 'proof.time_implausible'],
    ['a time to come', claiming({ timestamp: minutesAway(60) }), 400, 'proof.time_implausible'],
    ['no real time', claiming({ timestamp: '2026-02-30T00:00:00Z' }), 400, 'invalid_request'],
    ['another session', claiming({ session_id: newId() }), 400, 'proof.message_mismatch'],
    ['another driver', claiming({ dp_id: 'someone' }), 400, 'proof.message_mismatch'],
    ['another order', claiming({ order_id: 'other' }), 400, 'proof.message_mismatch'],
    ['another customer', claiming({ customer_id: 'other' }), 400, 'proof.message_mismatch'],
    [
      'other evidence than was signed',
      async (session) => {
        const body = await proofBody(driver, session, { evidence_hashes: ['sha256:a'] });
        return driver.api.post('/deliveries', { ...body, evidence_hashes: ['sha256:b'] });
      },
      400,
      'proof.message_mismatch',
    ],
    [
      'an unregistered key',
      (session) => submit({ ...driver, sign: newDevice().sign }, session),
      400,
      'proof.signature_invalid',
    ],
    ['a blob that is not base64', altering({ signed_blob: '#!?' }), 400, 'invalid_request'],
    ['a blob that is not JSON', altering({ signed_blob: base64('hello') }), 400, 'invalid_request'],
    [
      'a message that is not JSON',
      altering({ signed_blob: blobOf('{', '1'.repeat(128)) }),
      400,
      'invalid_request',
    ],
    ['an unknown session', altering({ session_id: 's_123' }), 404, 'session.not_found'],
    [
      'an unknown driver',
      altering({ dp_id: 'ghost' }, () => service.as('operator')),
      404,
      'driver_key.not_found',
    ],
    ['no API key', altering({}, () => service.as('anonymous')), 401, 'key_required'],
    ["another driver's API key", altering({}, () => rival.api), 403, 'driver_key.not_yours'],
    [
      "another tenant's API key",
      altering({}, () => service.as('operator', { tenantId: newId() })),
      404,
      'session.not_found',
    ],
  ])('%s', async (_, attempt, status, code) => {
    const session = await openSession(service);
    expect(await outcome(attempt(session))).toEqual([status, code]);
    expect(await recordsOf(session)).toEqual({ proofs: 0, events: 0 });
    await ok(submit(driver, session));
  });

  test('an expired session', async () => {
    const session = await openSession(service, { ttl_seconds: 2 });
    const body = await proofBody(driver, session);
    await waitFor('the session to expire', () => Date.now() >= Date.parse(session.expires_at));
    expect(await outcome(driver.api.post('/deliveries', body))).toEqual([410, 'session.expired']);
    await expect(drawNonce(driver, session)).rejects.toThrow('session.expired');
    expect(await recordsOf(session)).toEqual({ proofs: 0, events: 0 });
  });

  test('a completed session, whether its nonce is the used one or a spare', async () => {
    const session = await openSession(service);
    const nonces = [await drawNonce(driver, session), await drawNonce(driver, session)];
    await ok(submit(driver, session, { challenge_nonce: nonces[0] }));
    for (const challenge_nonce of nonces) {
      const again = submit(driver, session, { challenge_nonce, counter: 2 });
      expect(await outcome(again)).toEqual([409, 'session.completed']);
    }
    expect(await recordsOf(session)).toEqual({ proofs: 1, events: 1 });
  });
});

describe('sessions', () => {
  test.each(['driver', 'auditor', 'provider', 'location'])('a %s cannot open one', async (role) => {
    const opening = service.as(role).post('/sessions', { customer_id: 'c', order_id: 'o' });
    expect(await outcome(opening)).toEqual([403, 'forbidden']);
  });

  test('a copy of the database and the events is not enough to make a proof', async () => {
    const open = (terms) =>
      ok(
        service
          .as('partner')
          .post(
            '/sessions',
            { customer_id: 'c', order_id: 'o', ...terms },
            { 'idempotency-key': 'k' },
          ),
      );
    const [session, rotating] = [await open({}), await open({ rotating: true })];
    await drawNonce(driver, session);
    const stolen = (await dumpDatabase(service.pool)) + JSON.stringify(await service.published());
    for (const secret of [
      session.ephemeral_token,
      sha256(session.ephemeral_token),
      rotating.secret,
    ]) {
      expect(stolen).not.toContain(secret);
      expect(stolen).not.toContain(Buffer.from(secret).toString('hex'));
    }
    const guard = "SELECT encode(token_guard, 'hex') AS hex FROM sessions WHERE id = $1";
    const [{ hex }] = (await service.pool.query(guard, [session.session_id])).rows;
    const forged = submit(driver, session, { ephemeral_token_hash: hex });
    expect(await outcome(forged)).toEqual([400, 'proof.token_wrong']);
  });

  test('a rotating one takes the present token, and not that of 30 seconds ago', async () => {
    const session = await openSession(service, { rotating: true });
    expect(session).not.toHaveProperty('ephemeral_token');
    const showing = (secondsAgo) => {
      const step = Math.floor((Date.now() / 1000 - secondsAgo) / session.step_seconds);
      const mac = createHmac('sha256', Buffer.from(session.secret, 'hex'));
      const token = mac.update(`${session.session_id}.${step}`).digest('hex').slice(0, 32);
      return submit(driver, session, { ephemeral_token_hash: sha256(token) });
    };
    expect(await outcome(showing(30))).toEqual([400, 'proof.token_wrong']);
    const { event_id } = await ok(showing(0));
    expect((await ok(read(event_id))).record.assurance.token).toBe('rotating');
  });
});

describe('registering a key', () => {
  const register = (body) => outcome(service.as('operator').post('/dp/register', body));

  test('the same key again is fine in either form, another is not, and ids may share one', async () => {
    const { publicKey } = newDevice();
    const compressed = (parseInt(publicKey.at(-1), 16) % 2 ? '03' : '02') + publicKey.slice(2, 66);
    const racing = Array.from({ length: 5 }, () => register({ dp_id: 'a', public_key: publicKey }));
    expect(await Promise.all(racing)).toEqual(Array(5).fill([200, undefined]));
    expect(await register({ dp_id: 'a', public_key: compressed.toUpperCase() })).toEqual([
      200,
      undefined,
    ]);
    expect(await register({ dp_id: 'b', public_key: publicKey })).toEqual([200, undefined]);
    expect(await register({ dp_id: 'a', public_key: newDevice().publicKey })).toEqual([
      409,
      'driver_key.already_registered',
    ]);
    expect((await service.published()).filter((event) => event.payload.dp_id === 'a')).toHaveLength(
      1,
    );
  });

  test.each([
    ['a made-up point', { public_key: `04${'11'.repeat(64)}` }],
    ['zeroes', { public_key: '00'.repeat(33) }],
    ['a point of the other curve', { public_key: newDevice().publicKey, curve: 'p256' }],
  ])('%s is not on its curve, and leaves no record', async (_, key) => {
    expect(await register({ dp_id: 'c', ...key })).toEqual([400, 'driver_key.not_on_curve']);
    expect((await service.pool.query("SELECT FROM driver_keys WHERE dp_id = 'c'")).rowCount).toBe(
      0,
    );
  });
});

describe('an order id with an invisible mark', () => {
  test('sheds it, and the record keeps to what the driver signed', async () => {
    const ids = { order_id: '\u200eA-17', customer_id: 'c\u200b1' };
    const record = await recordOf(service, submit(driver, await openSession(service, ids), ids));
    expect(record).toMatchObject(ids);
    const { data } = await ok(service.as('operator').get('/deliveries?order_id=A-17'));
    expect(data).toMatchObject([{ event_id: record.event_id }]);
    expect(JSON.parse(record.signed_message)).toMatchObject(ids);
  });

  test('keeps it where an older version stored it', async () => {
    const [{ session_id }, marked] = [await openSession(service), '\u200eA-18'];
    await service.pool.query('UPDATE sessions SET order_id = $2 WHERE id = $1', [
      session_id,
      marked,
    ]);
    const { data } = await ok(service.as('partner').get(`/sessions?order_id=${encodeURI(marked)}`));
    expect(data).toMatchObject([{ id: session_id, order_id: marked }]);
  });
});
