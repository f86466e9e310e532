import { SAMPLE_CUSTOMER } from '@doorstep/testing';
import { newPoint, sellersCustomer, STROKES } from '../sample-data.js';
import { newHandle } from '../tenant.js';

export function deliverySamples({ tenant, driver, signed }) {
  const command =
    (body, ...steps) =>
    async () => ({ path: { id: (await tenant.newOrder(driver, ...steps)).id }, body });
  const runTerms = async () => ({
    driver_id: driver,
    delivery_order_ids: [(await tenant.newOrder()).id, (await tenant.newOrder()).id],
  });
  const message = { driver_id: driver, text: 'Ring twice' };
  const oneEachWay = async () => {
    const asDriver = tenant.stack.api(await tenant.key('driver', driver));
    return [
      await tenant.make('/messages', message),
      (await asDriver.post('/messages', message)).body.id,
    ];
  };

  return {
    'POST /drivers': () => ({ body: { id: newHandle('driver'), name: 'North' } }),
    'POST /drivers/{id}/sync': async () => {
      const delivery_order_id = (await tenant.newOrder(driver)).id;
      const step = { id: newHandle('step'), type: 'dispatch', occurred_at: new Date() };
      return { body: { operations: [{ ...step, delivery_order_id }] } };
    },
    'POST /drivers/{id}/one-off-invoices': () => ({
      body: { invoice: newHandle('I'), recipient_name: 'North', signature_strokes: STROKES },
    }),
    'POST /delivery-orders': () => ({ body: tenant.orderTerms() }),
    'PATCH /delivery-orders/{id}': command({ requires_proof: true }),
    'POST /delivery-orders/{id}/assign': command({ driver_id: driver }),
    'POST /delivery-orders/{id}/dispatch': command({}),
    'POST /delivery-orders/{id}/locations': command({ points: [newPoint()] }, 'dispatch'),
    'POST /delivery-orders/{id}/confirm': command({}, 'dispatch'),
    'POST /delivery-orders/{id}/payment': command({ tip: '1.00' }, 'dispatch', 'confirm'),
    'POST /delivery-orders/{id}/issues': command({ type: 'other', description: 'Ice' }, 'dispatch'),
    'POST /delivery-orders/{id}/fail': command({ reason: 'Nobody in' }, 'dispatch'),
    'POST /delivery-orders/{id}/cancel': command({ reason: 'Not wanted' }),
    'POST /delivery-orders/{id}/retire': command({}, 'cancel'),
    'POST /delivery-orders/{id}/review': () => ({ body: {} }),
    'GET /delivery-orders/{id}/signature': () => ({ path: { id: signed.id } }),
    'POST /runs': async () => ({ body: await runTerms() }),
    'POST /runs/{id}/optimize': () => ({ body: {} }),
    'POST /runs/{id}/reorder': async () => {
      const terms = await runTerms();
      const body = { delivery_order_ids: terms.delivery_order_ids.toReversed() };
      return { path: { id: await tenant.make('/runs', terms) }, body };
    },
    'POST /messages': () => ({ body: message }),
    'POST /messages/read': async () => ({ body: { ids: await oneEachWay() }, inVain: /"read":0/ }),
    'GET /messages/stream': async () => void (await oneEachWay()),
    'POST /jdispatch': () => ({
      type: 'application/xml',
      body: (key) => sellersCustomer(key, '02'),
    }),
    'GET /address-book/{branch}': () => ({ path: { branch: '01' }, inVain: /"data":\[\]/ }),
    'PUT /address-book/{branch}/{id}/coordinates': () => ({
      path: { branch: '01', id: SAMPLE_CUSTOMER.CustomerID },
      body: { latitude: 45.5, longitude: -73.6 },
    }),
  };
}
