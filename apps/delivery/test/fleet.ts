import { newId, randomHex } from '@doorstep/kernel';
import { proofVerified } from '@doorstep/messages';
import { ok, TestService } from '@doorstep/testing';
import { delivery } from '../src/delivery.module.js';

export const DOOR = { latitude: 47.3769, longitude: 8.5417 };

/** Minutes 0 to 30 are near enough to now for a device's clock to be believed. */
const START_MS = Date.now() - 25 * 60_000;
export const minute = (n) => new Date(START_MS + n * 60_000).toISOString();

/** A point at a minute of the shift, so many hundreds of metres north of the door. */
export const point = (n, north) => ({
  latitude: Number((DOOR.latitude + north * 0.0009).toFixed(6)),
  longitude: DOOR.longitude,
  recorded_at: minute(n),
});

export const details = (more = {}) => ({
  order_id: randomHex(6),
  customer: { name: 'عميل 𠮷', phone: '+1 555 0100' },
  destination: { street: "1 O'Example <b>Street</b>", city: 'Zürich', ...DOOR },
  ...more,
});

export const operation = (order, type, n, data = {}) => ({
  id: newId(),
  type,
  delivery_order_id: order.id,
  occurred_at: minute(n),
  data,
});

/** Delivery with the drivers north and south, for the length of a spec file. */
export function useFleet(settings = {}) {
  const fleet = {
    service: null,
    operator: null,
    driver: (subject) => fleet.service.as('driver', { subject }),
    create: (more?) => ok(fleet.operator.post('/delivery-orders', details(more))),
    command: (order, name, body?, as = fleet.operator) =>
      as.post(`/delivery-orders/${order.id}/${name}`, body),
    assigned: async (more?) =>
      ok(fleet.command(await fleet.create(more), 'assign', { driver_id: 'north' })),
    inTransit: async (more?) => ok(fleet.command(await fleet.assigned(more), 'dispatch')),
    reread: (order) => ok(fleet.operator.get(`/delivery-orders/${order.id}`)),
    list: async (order, what) =>
      (await ok(fleet.operator.get(`/delivery-orders/${order.id}/${what}`))).data,
    sync: async (operations, id = 'north') =>
      (await ok(fleet.driver(id).post(`/drivers/${id}/sync`, { operations }))).results,
    eventsOf: async (order) =>
      (await fleet.service.published()).filter(
        (event) => event.payload.delivery_order_id === order.id,
      ),
    storyOf: async (order) =>
      (await fleet.eventsOf(order)).map((event) => event.event_type.replace('delivery.', '')),
    async prove(order, driverId, at = new Date(), id = newId(), more = {}) {
      const proof = { proof_event_id: id, session_id: newId(), record_hash: randomHex(32) };
      const times = { signed_at: at.toISOString(), received_at: at.toISOString() };
      const who = { order_id: order.order_id, customer_id: 'c', dp_id: driverId, ...more };
      await fleet.service.publish(proofVerified.of({ ...proof, ...times, ...who }, at));
      await fleet.service.settled();
      return proof.proof_event_id;
    },
  };
  beforeAll(async () => {
    fleet.service = await TestService.start(delivery, settings);
    fleet.operator = fleet.service.as('operator');
    for (const id of ['north', 'south'])
      await ok(fleet.operator.post('/drivers', { id, name: id }));
  });
  afterAll(() => fleet.service.stop());
  return fleet;
}
