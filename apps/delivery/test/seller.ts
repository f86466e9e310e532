import { newId } from '@doorstep/kernel';
import { asXml, ok, SAMPLE_CUSTOMER, SAMPLE_DRIVER, sellerDocument } from '@doorstep/testing';

export const batchOf = (deliveries, more = {}) =>
  sellerDocument('deliveryDispatch', {
    DeliveryCount: [deliveries].flat().length,
    Delivery: deliveries,
    ...more,
  });

/** A new tenant in Chicago with one driver and one customer, whose system writes as `write` does. */
export async function newSeller(service, write = asXml) {
  const api = service.as('operator', { tenantId: newId(), timeZone: 'America/Chicago' });
  const post = (body, headers?) =>
    api.post('/jdispatch', body, { 'content-type': 'text/plain', ...headers });
  const send = async (document, as = write) => {
    const { body } = await post(as(document));
    const field = (name) =>
      body.jDispatchResponse?.DocContent[name] ?? RegExp(`<${name}>(.*)</${name}>`).exec(body)[1];
    return [Number(field('Code')), field('Message')];
  };
  const drivers = (Driver) => send(sellerDocument('jdDriver', { Driver }));
  const customers = (Customer) => send(sellerDocument('jdCustomer', { BranchID: '01', Customer }));
  expect(
    [await drivers(SAMPLE_DRIVER), await customers(SAMPLE_CUSTOMER)].map(([code]) => code),
  ).toEqual([200, 200]);
  const list = async (path) => (await ok(api.get(path))).data;
  const orders = async () => (await list('/delivery-orders')).reverse();
  return {
    api,
    post,
    send,
    drivers,
    customers,
    list,
    orders,
    dispatch: (...given) => send(batchOf(...given)),
  };
}
