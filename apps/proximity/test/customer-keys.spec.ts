import { randomHex } from '@doorstep/kernel';
import { coSignedMessage, hexHashOfRecord } from '@doorstep/receipt';
import { ok, outcome, TestService } from '@doorstep/testing';
import { proximity } from '../src/proximity.module.js';
import { newDevice, newDriver, openSession, recordOf, submit } from './doorstep.js';

let service, driver, partner;
beforeAll(async () => {
  service = await TestService.start(proximity);
  [driver, partner] = [await newDriver(service), service.as('partner')];
});
afterAll(() => service.stop());

async function newCustomer() {
  const [customer_id, phone] = [randomHex(8), newDevice('p256')];
  const key = await ok(
    partner.post('/customer-keys', {
      customer_id,
      kind: 'device_key',
      public_key: phone.publicKey,
    }),
  );
  const open = async () => {
    const order_id = randomHex(8);
    return { ...(await openSession(service, { customer_id, order_id })), order_id };
  };
  const coSign = ({ session_id, order_id }, signer = phone) =>
    partner.post(`/sessions/${session_id}/co-signature`, {
      customer_key_id: key.id,
      dp_id: driver.id,
      signature: signer.sign(coSignedMessage({ session_id, order_id, dp_id: driver.id })),
    });
  const announced = async () =>
    (await service.published())
      .filter(
        ({ payload }) => payload.customer_key_id === key.id && payload.change === 'registered',
      )
      .map(({ payload }) => payload.record_hash);
  return { key, open, coSign, announced };
}

test("a customer's key is announced with a salted record, which a proof keeps after its removal", async () => {
  const { key, open, coSign, announced } = await newCustomer();
  const session = await open();
  await ok(coSign(session));
  await ok(partner.send('DELETE', `/customer-keys/${key.id}`));
  const record = await recordOf(service, submit(driver, session));
  const { key_record } = record.customer_signature;
  expect(key_record).toEqual({
    record_type: 'customer_key_registration',
    tenant_id: record.tenant_id,
    customer_id: key.customer_id,
    kind: 'device_key',
    public_key: key.public_key,
    curve: 'p256',
    registered_at: key.registered_at,
    salt: expect.stringMatching(/^[0-9a-f]{32}$/),
  });
  expect(await announced()).toEqual([hexHashOfRecord(key_record)]);
});

test('a key that has no record gets one when it next signs, once, however many requests race', async () => {
  const { key, open, coSign, announced } = await newCustomer();
  await service.pool.query('UPDATE customer_keys SET record = NULL WHERE id = $1', [key.id]);
  const sessions = await Promise.all([open(), open(), open()]);
  expect(await outcome(coSign(sessions[0], newDevice('p256')))).toEqual([
    400,
    'co_signature.invalid',
  ]);
  expect(await announced()).toHaveLength(1);

  await Promise.all(sessions.map((session) => ok(coSign(session))));
  const [, ...later] = await announced();
  expect(later).toHaveLength(1);
  for (const session of sessions) {
    const { key_record } = (await recordOf(service, submit(driver, session))).customer_signature;
    expect([hexHashOfRecord(key_record), key_record.registered_at]).toEqual([
      later[0],
      key.registered_at,
    ]);
  }
});
