import { newId } from '@doorstep/kernel';
import {
  deliveryAssigned,
  deliveryCancelled,
  deliveryConfirmed,
  deliveryFailed,
  deliveryReassigned,
  deliveryUnassigned,
  linkRevoked,
} from '@doorstep/messages';
import { ok, outcome, TestService } from '@doorstep/testing';
import { proximity } from '../src/proximity.module.js';
import { newDriver, openSession, proofBody, submit } from './doorstep.js';

let service, driver, rival;
beforeAll(async () => {
  service = await TestService.start(proximity);
  [driver, rival] = [await newDriver(service), await newDriver(service)];
});
afterAll(() => service.stop());

describe('an open delivery order', () => {
  const orderEvents = (order_id) => {
    const about = { delivery_order_id: newId(), order_id, status: 'assigned' };
    const rest = {
      previous_driver_id: '',
      proof_event_id: null,
      override_reason: null,
      reason: '',
    };
    return (event, version, { id }) =>
      event.of({ ...about, version, driver_id: id, ...rest }, new Date());
  };

  test('cannot be proven by a driver who declined it', async () => {
    const fact = orderEvents('declined');
    const { payload } = fact(deliveryAssigned, 3, driver);
    const pending = {
      ...payload,
      driver_id: undefined,
      status: 'pending',
      previous_driver_id: driver.id,
    };
    await service.publish([
      fact(deliveryAssigned, 2, driver),
      deliveryUnassigned.of(pending, new Date()),
    ]);
    await service.settled();
    const session = await openSession(service, { order_id: 'declined' });
    expect(await outcome(submit(driver, session))).toEqual([403, 'proof.not_the_orders_driver']);
  });

  test('loses the code that was opened with a link that is then revoked', async () => {
    const fact = orderEvents('leaked');
    const assigned = fact(deliveryAssigned, 2, driver);
    await service.publish(assigned);
    await service.settled();
    const link = {
      orderId: 'leaked',
      customerId: 'c',
      open: true,
      since: new Date(0).toISOString(),
      until: null,
    };
    const customer = service.as('customer', { subject: assigned.payload.delivery_order_id, link });
    const open = () => ok(customer.post('/sessions', { order_id: 'leaked', customer_id: 'c' }));
    const challenge = ({ session_id }) =>
      outcome(
        service.as('operator').post(`/sessions/${session_id}/challenge`, { dp_id: driver.id }),
      );
    const old = await open();
    await service.publish(fact(linkRevoked, 3, driver));
    await service.settled();
    expect((await challenge(old))[1]).toBe('session.expired');
    expect(await challenge(await open())).toEqual([200, undefined]);
  });

  test('can be proven only by its present driver, whatever order its events came in', async () => {
    const fact = orderEvents('reassigned');
    await service.publish(fact(deliveryReassigned, 3, driver));
    await service.settled();
    await service.publish(fact(deliveryAssigned, 2, rival));
    await service.settled();
    const session = await openSession(service, { order_id: 'reassigned' });
    expect(await outcome(submit(rival, session))).toEqual([403, 'proof.not_the_orders_driver']);
    await ok(submit(driver, session));

    await service.publish(fact(deliveryConfirmed, 4, driver));
    await service.settled();
    await ok(submit(rival, await openSession(service, { order_id: 'reassigned' })));
  });

  test.each([deliveryFailed, deliveryCancelled])(
    'holds nobody back after $type',
    async (ending) => {
      const fact = orderEvents(ending.type);
      await service.publish([fact(deliveryAssigned, 2, driver), fact(ending, 3, driver)]);
      await service.settled();
      await ok(submit(rival, await openSession(service, { order_id: ending.type })));
    },
  );

  test('takes the proof of a driver whose assignment is still on its way', async () => {
    const fact = orderEvents('just now');
    await service.publish(fact(deliveryAssigned, 2, rival));
    await service.settled();
    const body = await proofBody(driver, await openSession(service, { order_id: 'just now' }));
    const proving = driver.api.post('/deliveries', body);
    await service.publish(fact(deliveryReassigned, 3, driver));
    expect((await proving).status).toBe(200);
  });
});

test("two customers under one order id never reach each other's session, proof, consent or dispute", async () => {
  const order_id = '1001';
  const [north, south] = [driver, rival].map((own) => {
    const link = {
      orderId: order_id,
      customerId: null,
      open: true,
      since: new Date().toISOString(),
      until: null,
      shared: true,
    };
    const id = newId();
    return { id, driver: own, customer: service.as('customer', { subject: id, link }) };
  });
  for (const { id, driver: own } of [north, south]) {
    const about = { delivery_order_id: id, order_id, status: 'assigned', version: 2 };
    await service.publish(deliveryAssigned.of({ ...about, driver_id: own.id }, new Date()));
  }
  await service.settled();

  const session = await ok(north.customer.post('/sessions', { order_id, customer_id: 'guest' }));
  expect(await outcome(submit(rival, session))).toEqual([403, 'proof.not_the_orders_driver']);
  await ok(submit(driver, session));
  await ok(north.customer.send('PUT', '/evidence/consent', { order_id, granted: true }));
  await ok(north.customer.post('/disputes', { order_id, reason: 'Cold' }));
  const seenBy = async ({ customer, driver: own }) => [
    ...(await Promise.all(
      ['sessions', 'deliveries', 'disputes'].map(
        async (path) => (await ok(customer.get(`/${path}?order_id=1001`))).data.length,
      ),
    )),
    (await ok(own.api.get('/evidence/consent?order_id=1001'))).granted,
  ];
  expect([await seenBy(north), await seenBy(south)]).toEqual([
    [1, 1, 1, true],
    [0, 0, 0, false],
  ]);
  await ok(south.customer.post('/disputes', { order_id, reason: 'Late' }));

  // A session that names neither belongs to the order of the driver who proves it.
  await ok(submit(rival, await openSession(service, { order_id })));
  expect([(await seenBy(north))[1], (await seenBy(south))[1]]).toEqual([1, 1]);
  const proofs = (await service.published()).filter(
    ({ event_type, payload }) => event_type === 'proof.verified' && payload.order_id === order_id,
  );
  expect(proofs.map(({ payload }) => payload.delivery_order_id).sort()).toEqual(
    [north.id, south.id].sort(),
  );
});

async function assign(order_id, { id: driver_id }) {
  const about = { delivery_order_id: newId(), order_id, status: 'assigned', version: 2, driver_id };
  await service.publish(deliveryAssigned.of(about, new Date()));
  await service.settled();
  return about;
}

test("one order's policy neither lowers nor raises that of another with its number", async () => {
  const order_id = '1002';
  const demand = (terms) =>
    service.as('partner').send('PUT', '/proof-policy/order', { order_id, ...terms });
  const proves = async (who) =>
    (await submit(who, await openSession(service, { order_id }))).body.code ?? 'proven';
  const north = await assign(order_id, driver);
  await ok(demand({ requires_ranging: true }));
  const south = await assign(order_id, rival);

  expect(await outcome(demand({}))).toEqual([409, 'order.ambiguous']);
  await ok(demand({ delivery_order_id: south.delivery_order_id }));
  expect([await proves(driver), await proves(rival)]).toEqual(['policy.not_met', 'proven']);
  await ok(demand({ delivery_order_id: north.delivery_order_id }));
  await ok(demand({ delivery_order_id: south.delivery_order_id, requires_evidence: true }));
  expect([await proves(driver), await proves(rival)]).toEqual(['proven', 'policy.not_met']);
});

test('a link neither reads nor disputes the order that has its number next', async () => {
  const order_id = '1003';
  const since = new Date().toISOString();
  const first = await assign(order_id, driver);
  const ended = { ...first, status: 'cancelled', version: 3, reason: '' };
  await service.publish(deliveryCancelled.of(ended, new Date()));
  const until = new Date().toISOString();
  const link = { orderId: order_id, customerId: null, open: false, since, until, shared: false };
  const customer = service.as('customer', { subject: first.delivery_order_id, link });
  const { delivery_order_id } = await assign(order_id, rival);
  const session = await openSession(service, { order_id });
  const { event_id } = await ok(submit(rival, session));
  const later = await ok(service.as('operator').post('/disputes', { order_id, reason: 'Cold' }));

  for (const path of ['sessions', 'deliveries', 'disputes'])
    expect((await ok(customer.get(`/${path}?order_id=1003`))).data).toEqual([]);
  for (const path of [`/sessions/${session.session_id}`, `/disputes/${later.id}`])
    expect((await customer.get(path)).status).toBe(404);
  const dispute = (more) => customer.post('/disputes', { order_id, reason: 'Late', ...more });
  expect(await outcome(dispute({ proof_event_id: event_id }))).toEqual([404, 'proof.not_found']);
  const { id } = await ok(dispute({ delivery_order_id }));
  const kept = 'SELECT delivery_order_id, proof_id FROM disputes WHERE id = $1';
  expect((await service.pool.query(kept, [id])).rows).toEqual([
    { delivery_order_id: first.delivery_order_id, proof_id: null },
  ]);
});
