import { newId, randomHex } from '@doorstep/kernel';
import { locationCreated } from '@doorstep/messages';
import { ok, waitFor } from '@doorstep/testing';
import { details } from '../fleet.js';

/** So many kilometres north of the restaurant. At a car's 25 km/h on streets, each takes 3 minutes. */
export const north = (km) => ({
  latitude: Number((39 + km / 111.195).toFixed(6)),
  longitude: -94.5,
});
export const inMinutes = (n) => new Date(Date.now() + n * 60_000).toISOString();
export const minutesUntil = (time) => Math.round((Date.parse(time) - Date.now()) / 60_000);

/** A tenant of its own, with the restaurant `main`. */
export async function newChain(service, policy?) {
  const tenantId = newId();
  const as = (role, subject = null) => service.as(role, { tenantId, subject, country: 'US' });
  const operator = as('operator');
  const chain = {
    tenantId,
    as,
    operator,
    put: (path, body) => operator.send('PUT', path, body),
    async publish(facts) {
      await service.publish(facts, { tenant_id: tenantId });
      await service.settled();
    },
    open(location_id, at = north(0), more = {}) {
      const address = {
        street: '1 Sample Street',
        city: 'Sample',
        region: null,
        postal_code: null,
        instructions: null,
        ...at,
      };
      const place = {
        location_id,
        name: `Sample ${location_id}`,
        time_zone: 'UTC',
        phone: null,
        phone_dialable: null,
        address,
      };
      return chain.publish(locationCreated.of({ ...place, ...more }, new Date()));
    },
    /** On shift at `main`, so many kilometres north of it. */
    async hire(id, km = 0, more = {}) {
      await ok(operator.post('/drivers', { id, name: id, ...more }));
      const shift = await ok(operator.post(`/drivers/${id}/shifts`, { location_ids: ['main'] }));
      await ok(chain.report(id, km));
      return shift;
    },
    report: (id, km, at = inMinutes(0)) =>
      as('driver', id).post(`/drivers/${id}/positions`, {
        points: [{ ...north(km), recorded_at: at }],
      }),
    terms: (km, more = {}) =>
      details({
        location_id: 'main',
        customer: { name: 'Sample', phone: '(816) 555-0100' },
        destination: { street: randomHex(4), city: 'Sample', ...north(km) },
        ...more,
      }),
    order: (km, more?) => ok(operator.post('/delivery-orders', chain.terms(km, more))),
    command: (order, name, body = {}) =>
      ok(operator.post(`/delivery-orders/${order.id}/${name}`, body)),
    reread: (order) => ok(operator.get(`/delivery-orders/${order.id}`)),
    until: (order, test) =>
      waitFor('the order', async () => [await chain.reread(order)].find(test), {
        timeoutMs: 20_000,
      }),
    trips: async (query = '') => (await ok(operator.get(`/trips?${query}`))).data,
    events: async (pattern) =>
      (await service.published()).filter(
        (event) => event.tenant_id === tenantId && pattern.test(event.event_type),
      ),
    /** Resolves once a plan has been made and carried out that began after all earlier changes. */
    async planned() {
      for (let round = 0; round < 2; round++) {
        const marker = await chain.order(1, { location_id: null, promised_at: inMinutes(-1) });
        const isRaised =
          "SELECT FROM delivery_orders WHERE id = $1 AND 'late' = ANY (raised_alerts)";
        await waitFor(
          'a plan',
          async () => (await service.pool.query(isRaised, [marker.id])).rowCount > 0,
        );
        await chain.command(marker, 'cancel', { reason: 'A marker' });
      }
    },
  };
  await chain.open('main');
  if (policy) await ok(chain.put('/dispatch-policy', policy));
  return chain;
}
