import { newId, randomHex } from '@doorstep/kernel';
import {
  deliveryAssigned,
  deliveryCreated,
  locationRecorded,
  proofVerified,
} from '@doorstep/messages';
import { ok, outcome, TestService } from '@doorstep/testing';
import { proximity } from '../src/proximity.module.js';
import { customerOf, newDriver, openSession, sha256, submit } from './doorstep.js';

let service, operator;
beforeAll(async () => {
  service = await TestService.start(proximity);
  operator = service.as('operator');
});
afterAll(() => service.stop());

const north = (km) => ({ latitude: 39 + km / 111.195, longitude: -94 });
const secondsAgo = (seconds) => new Date(Date.now() - seconds * 1000).toISOString();

/** Without a destination, Delivery is not heard of. */
async function assign(driver, order_id, destination) {
  const order = { delivery_order_id: newId(), order_id, status: 'assigned', driver_id: driver.id };
  if (!destination) return order;
  const details = {
    customer_id: null,
    location_id: null,
    requested_at: null,
    requires_proof: false,
    missing: [],
  };
  const place = { city: null, region: null, postal_code: null, ...destination };
  await service.publish([
    deliveryCreated.of({ ...order, ...details, destination: place, version: 1 }, new Date()),
    deliveryAssigned.of({ ...order, version: 2 }, new Date()),
  ]);
  await service.settled();
  return order;
}

/** Proves an order, and gives the rules that flag it. */
async function flagsFor(driver, claims = {}, { destination, lastSeen } = {}) {
  const order = await assign(driver, randomHex(4), destination);
  if (lastSeen)
    await service.publish(
      locationRecorded.of({ ...order, version: 3, count: 1, newest: lastSeen }, new Date()),
    );
  await service.settled();
  const { event_id } = await ok(
    submit(driver, await openSession(service, { order_id: order.order_id }), claims),
  );
  await service.settled();
  await service.settled();
  return (await ok(operator.get(`/proof-flags?proof_event_id=${event_id}`))).data
    .map(({ rule }) => rule)
    .sort();
}

test('a proof that is announced again is not flagged twice, nor held against a later attempt', async () => {
  const driver = await newDriver(service);
  const claims = { position: north(0), timestamp: secondsAgo(200) };
  expect(await flagsFor(driver, claims, { destination: north(0) })).toEqual(['clock_skew']);
  const ofDriver = async (type) =>
    (await service.published())
      .filter(({ event_type, payload }) => event_type === type && payload.dp_id === driver.id)
      .map(({ payload }) => payload);
  const [proof] = await ofDriver('proof.verified');
  await assign(driver, proof.order_id, north(5));
  await service.publish(proofVerified.of(proof, new Date()));
  await service.settled();
  expect(await ofDriver('proof.flagged')).toMatchObject([{ rule: 'clock_skew' }]);
});

describe('a proof is accepted, and flagged for', () => {
  test('quick succession, once for a run of them', async () => {
    const driver = await newDriver(service);
    const flags = [];
    for (const ago of [55, 20, 10, 0])
      flags.push(await flagsFor(driver, { timestamp: secondsAgo(ago) }));
    expect(flags).toEqual([[], [], ['quick_succession'], []]);
  });

  test('impossible travel, by its own positions or else by the destinations', async () => {
    const [walker, flier, silent] = [
      await newDriver(service),
      await newDriver(service),
      await newDriver(service),
    ];
    for (const driver of [walker, flier, silent])
      await flagsFor(driver, { timestamp: secondsAgo(45), position: north(0) });
    expect(await flagsFor(walker, { position: north(1.5) })).toEqual([]);
    expect(await flagsFor(flier, { position: north(5) })).toEqual(['impossible_travel']);
    expect(await flagsFor(silent, {}, { destination: north(5) })).toEqual(['impossible_travel']);
  });

  test('being far from the destination, by its own position or a fresh point of the trail', async () => {
    const flags = async (claims, lastSeen) =>
      flagsFor(await newDriver(service), claims, { destination: north(0), lastSeen });
    expect(await flags({ position: north(0.2) })).toEqual([]);
    expect(await flags({ position: north(0.3) })).toEqual(['far_from_destination']);
    expect(await flags({}, { ...north(2), recorded_at: secondsAgo(10) })).toEqual([
      'far_from_destination',
    ]);
    expect(await flags({}, { ...north(2), recorded_at: secondsAgo(600) })).toEqual([]);
  });

  test('a reused photo and a skewed clock, which an operator then reviews', async () => {
    const hash = sha256('one photo');
    expect(
      await flagsFor(await newDriver(service), { evidence_hashes: [`sha256:${hash}`] }),
    ).toEqual([]);
    const driver = await newDriver(service);
    expect(await flagsFor(driver, { evidence_hashes: [hash], timestamp: secondsAgo(200) })).toEqual(
      ['clock_skew', 'reused_evidence'],
    );

    const queue = async () =>
      (await ok(operator.get(`/proof-flags?status=open&dp_id=${driver.id}`))).data;
    const [{ id, proof_event_id }] = await queue();
    const review = (as) =>
      outcome(as.post(`/proof-flags/${id}/review`, { status: 'confirmed', note: 'Seen' }));
    expect(await review(service.as('operator', { tenantId: newId() }))).toEqual([
      404,
      'flag.not_found',
    ]);
    expect([await review(operator), await review(operator)]).toEqual([
      [200, undefined],
      [409, 'flag.reviewed'],
    ]);
    expect(await queue()).toHaveLength(1);
    await ok(operator.get(`~/internal/proofs/${proof_event_id}`));
  });
});

test('a customer disputes a delivery, it is discussed, and an operator resolves it', async () => {
  const customer = customerOf(service, 'D-1', 'c');
  const { event_id } = await ok(
    submit(await newDriver(service), await openSession(service, { order_id: 'D-1' })),
  );
  const open = (as = customer) => as.post('/disputes', { order_id: 'D-1', reason: 'Nothing came' });
  const { id } = await ok(open());
  const stranger = customerOf(service, 'D-2', 'c');
  expect(
    await Promise.all([open(), open(stranger), stranger.get(`/disputes/${id}`)].map(outcome)),
  ).toEqual([
    [409, 'dispute.already_open'],
    [403, 'link.other_order'],
    [404, 'dispute.not_found'],
  ]);
  await Promise.all(
    ['a', 'b', 'c'].map((text) => ok(operator.post(`/disputes/${id}/comments`, { text }))),
  );
  const resolve = (as) =>
    as.post(`/disputes/${id}/resolve`, { outcome: 'rejected', note: 'The code was scanned' });
  expect(await outcome(resolve(customer))).toEqual([403, 'forbidden']);
  const resolved = await ok(resolve(operator));

  expect(resolved).toMatchObject({
    status: 'resolved',
    outcome: 'rejected',
    proof_event_id: event_id,
  });
  expect(resolved.comments.map(({ role }) => role)).toEqual([
    'customer',
    ...Array(4).fill('operator'),
  ]);
  expect(await outcome(customer.post(`/disputes/${id}/comments`, { text: 'But' }))).toEqual([
    409,
    'dispute.resolved',
  ]);
  expect(JSON.stringify(await service.published())).not.toContain('Nothing came');
});
