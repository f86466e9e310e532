// Zones, shifts, trips, and what follows a delivery.
import { HOME } from '../../../market.js';
import { newPoint } from '../sample-data.js';
import { newHandle, ZONES } from '../tenant.js';

export function dispatchSamples({ tenant, driver, location }) {
  const newShift = async (terms = {}) => {
    const driver = await tenant.make('/drivers', { id: newHandle('driver'), name: 'North' });
    const shift = { location_ids: [location], ...terms };
    return { driver, id: await tenant.make(`/drivers/${driver}/shifts`, shift) };
  };
  const ofNewShift = (body?, terms?) => async () => {
    const { id, driver } = await newShift(terms);
    return { path: { id }, driver, body };
  };
  const newOrderHere = () =>
    tenant.make('/delivery-orders', { ...tenant.orderTerms(), location_id: location });
  const ofFailedOrder = async () => {
    const { id } = await tenant.newOrder(driver, 'dispatch');
    await tenant.post(`/delivery-orders/${id}/fail`, { reason: 'Nobody in' });
    return { path: { id }, body: {} };
  };

  /** A suggestion that the planner has replaced, which stays as it is until someone answers it. */
  const ofSuggestion = async () => {
    const [{ driver }, order, id] = [await newShift(), await newOrderHere(), crypto.randomUUID()];
    await tenant.query(
      'delivery',
      `INSERT INTO dispatch_trips (id, tenant_id, status, driver_id, location_id, order_ids, reason, created_at, changed_at)
       VALUES ($1, $2, 'superseded', $3, $4, $5, 'A sample', now(), now())`,
      [id, tenant.id, driver, location, [order]],
    );
    return { path: { id }, driver };
  };
  const ofOffer = async () => {
    const sample = await ofSuggestion();
    await tenant.post(`/trips/${sample.path.id}/assign`);
    return sample;
  };

  return {
    'PATCH /drivers/{id}': () => ({ body: { vehicle: { type: 'bicycle' } } }),
    'POST /delivery-orders/{id}/retry': ofFailedOrder,
    'POST /delivery-orders/{id}/return': ofFailedOrder,
    'POST /delivery-orders/{id}/revoke-link': async () => ({
      path: { id: (await tenant.newOrder()).id },
    }),
    'POST /delivery-orders/{id}/ready': async () => ({
      path: { id: await newOrderHere() },
      body: {},
    }),
    'GET /restaurants/{location_id}/orders': async () => void (await newOrderHere()),

    'PUT /delivery-zones/{location_id}': () => ({ body: ZONES }),
    'POST /delivery-zones/{location_id}/pause': () => ({ body: { minutes: 1 } }),
    'POST /delivery-zones/{location_id}/resume': () => ({ body: {} }),
    // Other samples pause and replace the zones of the story's restaurant.
    'POST /delivery-quotes': async () => ({
      body: { location_id: await tenant.newRestaurant(), destination: HOME },
    }),

    'POST /drivers/{id}/shifts': async () => ({
      path: { id: await tenant.make('/drivers', { id: newHandle('driver'), name: 'North' }) },
      body: { location_ids: [location] },
    }),
    'POST /drivers/{id}/positions': async () => {
      const { driver } = await newShift();
      return { path: { id: driver }, driver, body: { points: [newPoint()] } };
    },
    'GET /shifts': async () => ({ driver: (await newShift()).driver }),
    'GET /shifts/{id}': ofNewShift(),
    'DELETE /shifts/{id}': ofNewShift(undefined, { starts_at: new Date(Date.now() + 86_400_000) }),
    'POST /shifts/{id}/end': ofNewShift(),
    'GET /shifts/{id}/cash-up': ofNewShift(),
    'POST /shifts/{id}/cash-up': ofNewShift({ counted: '0' }),

    'PUT /dispatch-policy': () => ({ body: { answer_seconds: 90 } }),
    'GET /trips': async () => ({ driver: (await ofOffer()).driver }),
    'GET /trips/{id}': ofOffer,
    'POST /trips/{id}/assign': ofSuggestion,
    'POST /trips/{id}/dismiss': ofSuggestion,
    'POST /trips/{id}/accept': ofOffer,
    'POST /trips/{id}/decline': ofOffer,
  };
}
