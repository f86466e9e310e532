import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { newId, randomHex } from '@doorstep/kernel';
import { coSignedMessage, passkeyChallenge, readTypedCode, typedCode } from '@doorstep/receipt';
import { dumpDatabase, ok, outcome, TestService } from '@doorstep/testing';
import { verifyAuthenticationResponse } from '@simplewebauthn/server';
import { isoCBOR } from '@simplewebauthn/server/helpers';
import { CID } from 'multiformats/cid';
import { sha256 as multihash } from 'multiformats/hashes/sha2';
import { proximity } from '../src/proximity.module.js';
import {
  customerOf,
  newDevice,
  newDriver,
  openSession,
  recordOf,
  sha256,
  submit,
} from './doorstep.js';

let service, driver, operator;
beforeAll(async () => {
  service = await TestService.start(proximity);
  [driver, operator] = [await newDriver(service), service.as('operator')];
});
afterAll(() => service.stop());

const demand = (order_id, terms) =>
  ok(service.as('partner').send('PUT', '/proof-policy/order', { order_id, ...terms }));

describe('codes', () => {
  test('five wrong ones lock a session, even against the right one', async () => {
    const session = await openSession(service);
    const left = [];
    for (let n = 0; n < 5; n++) {
      left.push(
        (await submit(driver, session, { ephemeral_token_hash: sha256(`guess ${n}`) })).body.facts
          .tries_left,
      );
    }
    expect(left).toEqual([4, 3, 2, 1, 0]);
    expect(await outcome(submit(driver, session, { challenge_nonce: 'any' }))).toEqual([
      409,
      'session.locked',
    ]);
    expect((await ok(operator.get(`/sessions/${session.session_id}`))).status).toBe('locked');
    expect(
      (await service.published()).filter(({ event_type }) => event_type === 'session.locked'),
    ).toHaveLength(1);
  });

  test('a typed one is labelled as such, and an order can demand a scan', async () => {
    const type = async (order_id) => {
      const session = await openSession(service, { order_id, rotating: true });
      const shown = typedCode(
        { sessionId: session.session_id, secret: session.secret },
        new Date(),
      );
      const typed = `${shown.slice(0, 4)} ${shown.slice(4)}`.toLowerCase().replaceAll('0', 'o');
      return submit(driver, session, { ephemeral_token_hash: sha256(readTypedCode(typed)) });
    };
    expect((await recordOf(service, type('any code'))).assurance.token).toBe('typed');
    await demand('scan only', { token: 'rotating' });
    expect((await type('scan only')).body.detail).toBe(
      'A proof of this order needs a scanned code.',
    );
  });
});

describe('a policy', () => {
  test("of an order adds to the tenant's, and cannot loosen it", async () => {
    const as = service.as('operator', { tenantId: newId() });
    await ok(as.send('PUT', '/proof-policy', { token: 'rotating', max_distance_metres: 10 }));
    const terms = {
      order_id: 'A',
      token: 'static',
      max_distance_metres: 50,
      opened_by_customer: true,
    };
    expect(await ok(as.send('PUT', '/proof-policy/order', terms))).toMatchObject({
      token: 'rotating',
      max_distance_metres: 10,
      opened_by_customer: true,
    });
    expect((await as.post('/sessions', { order_id: 'A', customer_id: 'c' })).body.detail).toBe(
      "A proof of this order needs a rotating session, and a session opened with the customer's link.",
    );
    await ok(as.post('/sessions', { order_id: 'B', customer_id: 'c', rotating: true }));
    expect((await as.send('PUT', '/proof-policy', { require_ranging: true })).status).toBe(400);
  });

  test('holds a distance reading against its maximum, and the record keeps it as reported', async () => {
    await demand('near', { requires_ranging: true, max_distance_metres: 3 });
    const session = await openSession(service, { order_id: 'near' });
    const at = (distance_metres) =>
      submit(driver, session, { ranging: { method: 'UWB', distance_metres } });
    expect(await outcome(submit(driver, session))).toEqual([409, 'policy.not_met']);
    expect(await outcome(at(3.01))).toEqual([409, 'policy.too_far']);
    expect(await recordOf(service, at(3))).toMatchObject({
      ranging: { method: 'UWB', distance_metres: 3 },
      assurance: { ranging: 'reported_by_device' },
    });
  });
});

describe("the customer's signature", () => {
  async function handover(customer_signature) {
    const [order_id, customer_id] = [randomHex(8), randomHex(8)];
    await demand(order_id, { customer_signature });
    const customer = customerOf(service, order_id, customer_id);
    const session = await ok(customer.post('/sessions', { order_id, customer_id }));
    const register = (key) => customer.post('/customer-keys', { customer_id, ...key });
    const coSign = (body) =>
      customer.post(`/sessions/${session.session_id}/co-signature`, { dp_id: driver.id, ...body });
    return {
      session,
      register,
      coSign,
      customer_id,
      facts: { session_id: session.session_id, order_id, dp_id: driver.id },
    };
  }

  test('by a device key covers this session and this driver', async () => {
    const [{ session, register, coSign, facts }, phone] = [
      await handover('device_key'),
      newDevice('p256'),
    ];
    const { id: customer_key_id } = await ok(
      register({ kind: 'device_key', public_key: phone.publicKey }),
    );
    const signing = (signed) =>
      coSign({
        customer_key_id,
        dp_id: signed.dp_id,
        signature: phone.sign(coSignedMessage(signed)),
      });
    expect(
      await outcome(register({ kind: 'device_key', public_key: newDevice('p256').publicKey })),
    ).toEqual([409, 'customer_key.no_more']);
    expect(await outcome(signing({ ...facts, session_id: newId() }))).toEqual([
      400,
      'co_signature.invalid',
    ]);
    await ok(signing({ ...facts, dp_id: 'someone-else' }));
    expect(await outcome(submit(driver, session))).toEqual([409, 'policy.not_met']);

    await ok(signing(facts));
    expect(await recordOf(service, submit(driver, session))).toMatchObject({
      assurance: { activated_by: 'customer', customer_signature: 'device_key' },
      customer_signature: { kind: 'device_key', public_key: phone.publicKey },
    });
  });

  test('by a passkey is judged as SimpleWebAuthn judges it', async () => {
    const { session, register, coSign, facts } = await handover('passkey');
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
    const point = new Uint8Array(publicKey.export({ type: 'spki', format: 'der' }).subarray(-65));
    const key = {
      kind: 'passkey',
      public_key: Buffer.from(point).toString('hex'),
      credential_id: 'AQID',
      rp_id: 'example.com',
    };
    const { id: customer_key_id } = await ok(register(key));
    const cose = isoCBOR.encode(
      new Map([
        [1, 2],
        [3, -7],
        [-1, 1],
        [-2, point.slice(1, 33)],
        [-3, point.slice(33)],
      ]),
    );
    const [hash, text] = [
      (data) => createHash('sha256').update(data).digest(),
      (bytes) => Buffer.from(bytes).toString('base64url'),
    ];
    const challenge = text(passkeyChallenge(facts));

    const verdicts = [];
    for (const fault of [
      { flags: 0b001 },
      { rp: 'other.com' },
      { origin: 'https://notexample.com' },
      { challenge: 'AAAA' },
      { type: 'webauthn.create' },
      { signs: 'x' },
      {},
    ]) {
      const { flags = 0b101, rp = 'example.com', signs = '', ...said } = fault;
      const data = Buffer.concat([hash(rp), Buffer.of(flags, 0, 0, 0, 1)]);
      const client = JSON.stringify({
        type: 'webauthn.get',
        challenge,
        origin: 'https://track.example.com',
        ...said,
      });
      const signature = text(
        sign('sha256', Buffer.concat([data, hash(client + signs)]), privateKey),
      );
      const theirs = await verifyAuthenticationResponse({
        response: {
          id: 'AQID',
          rawId: 'AQID',
          type: 'public-key',
          response: { authenticatorData: text(data), clientDataJSON: text(client), signature },
        },
        credential: { id: 'AQID', publicKey: cose, counter: 0 },
        expectedChallenge: challenge,
        expectedOrigin: 'https://track.example.com',
        expectedRPID: 'example.com',
      }).catch(() => ({ verified: false }));
      const ours = await coSign({
        customer_key_id,
        signature,
        authenticator_data: text(data),
        client_data_json: text(client),
      });
      verdicts.push([ours.status, theirs.verified]);
    }
    expect(verdicts).toEqual([...Array(6).fill([400, false]), [200, true]]);
    expect((await recordOf(service, submit(driver, session))).assurance.customer_signature).toBe(
      'passkey',
    );
  });

  test("of one guest is not another's, though both are called the same", async () => {
    const key = {
      customer_id: 'guest',
      kind: 'device_key',
      public_key: newDevice('p256').publicKey,
    };
    await ok(customerOf(service, 'G-1', null).post('/customer-keys', key));
    expect(
      (await ok(customerOf(service, 'G-2', null).get('/customer-keys?customer_id=guest'))).data,
    ).toEqual([]);
    expect(await outcome(customerOf(service, 'G-3', 'known').post('/customer-keys', key))).toEqual([
      403,
      'link.other_customer',
    ]);
  });
});

describe('evidence', () => {
  const photo = Buffer.concat([Buffer.from('ffd8ffe0', 'hex'), Buffer.from('a front door')]);
  const upload = (bytes, query) =>
    driver.api.post(`/evidence${query}`, bytes, { 'content-type': 'image/jpeg' });

  test('is taken only with consent, kept encrypted, and found by its hash or CID', async () => {
    const customer = customerOf(service, 'photo', 'c');
    const consent = (granted) =>
      ok(customer.send('PUT', '/evidence/consent', { order_id: 'photo', granted }));
    expect(await outcome(upload(photo, '?order_id=photo'))).toEqual([403, 'evidence.no_consent']);
    expect(
      await outcome(
        driver.api.send('PUT', '/evidence/consent', { order_id: 'photo', granted: true }),
      ),
    ).toEqual([403, 'forbidden']);
    await consent(true);
    const { hash, cid } = await ok(upload(photo, '?order_id=photo'));
    expect([hash, cid]).toEqual([
      `sha256:${sha256(photo)}`,
      String(CID.create(1, 0x55, await multihash.digest(new Uint8Array(photo)))),
    ]);
    expect(await dumpDatabase(service.pool)).not.toContain(photo.toString('hex', 4));

    for (const address of [hash, cid]) {
      const { body, headers } = await customer.get(`/evidence/${address}`);
      expect([body, headers.get('content-type')]).toEqual([photo.toString(), 'image/jpeg']);
    }
    for (const stranger of [
      customerOf(service, 'other', 'c'),
      service.as('auditor', { tenantId: newId() }),
    ]) {
      expect(await outcome(stranger.get(`/evidence/${hash}`))).toEqual([404, 'evidence.not_found']);
    }
    await demand('photo', { requires_evidence: true });
    const session = await openSession(service, { order_id: 'photo' });
    expect(await outcome(submit(driver, session))).toEqual([409, 'policy.not_met']);
    expect(
      (await recordOf(service, submit(driver, session, { evidence_hashes: [hash] }))).assurance
        .evidence,
    ).toBe('signed');
    await consent(false);
    expect(await outcome(upload(Buffer.concat([photo, photo]), '?order_id=photo'))).toEqual([
      403,
      'evidence.no_consent',
    ]);
  });

  test.each([
    [Buffer.from('<svg onload="alert(1)"/>'), '?order_id=a', 415, 'evidence.not_an_image'],
    [Buffer.alloc(0), '?order_id=a', 415, 'evidence.not_an_image'],
    [
      Buffer.concat([photo, Buffer.alloc(5 * 1024 * 1024)]),
      '?order_id=a',
      413,
      'evidence.too_large',
    ],
    [photo, '', 400, 'evidence.order_required'],
  ])('is refused with its cause (%#)', async (bytes, query, status, code) => {
    expect(await outcome(upload(bytes, query))).toEqual([status, code]);
  });
});
