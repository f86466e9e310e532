// Loyalty and menus.
import { NEW_ITEM, newHandle, PRICING, today } from '../tenant.js';

const csv = (row) => ({
  type: 'text/csv',
  body: `${Object.keys(row).join()}\n${Object.values(row).join()}\n`,
});

export function restaurantSamples({ tenant, account, paidOrder, location, item, release }) {
  const ofNewAccount = (body) => async () => ({ path: { id: await tenant.newAccount() }, body });
  const ofNewHold = (body?) => async () => ({
    path: { id: await tenant.make(`/loyalty/accounts/${account}/holds`, { points: 1 }) },
    body,
  });
  const ofNewItem = (body) => async () => ({ path: { id: await tenant.newItem() }, body });
  const ofNewRelease =
    (body?, ...steps) =>
    async () => ({ path: await tenant.newRelease(...steps), body });
  const newChange = async () => ({ item_id: await tenant.newItem(), action: 'add' });
  const points = { points: 5, reason: 'Goodwill' };
  const override = { price: '11.00' };
  const soldOut = () => ({ until: new Date(Date.now() + 3_600_000) });
  const after = (kind, body) => async () => {
    await tenant.market.api.send('PUT', `/locations/${location}/${kind}/${item}`, body);
  };

  return {
    'POST /loyalty/accounts': () => ({ body: tenant.memberTerms() }),
    'POST /loyalty/accounts/import': () => csv(tenant.memberTerms()),
    'PATCH /loyalty/accounts/{id}': ofNewAccount({ name: 'North' }),
    'POST /loyalty/accounts/{id}/accruals': ofNewAccount(points),
    'POST /loyalty/accounts/{id}/redemptions': ofNewAccount(points),
    'POST /loyalty/accounts/{id}/adjustments': ofNewAccount(points),
    'POST /loyalty/accounts/{id}/holds': ofNewAccount(points),
    'POST /loyalty/accounts/{id}/suspend': ofNewAccount({ reason: 'Asked to' }),
    'POST /loyalty/accounts/{id}/reactivate': async () => {
      const id = await tenant.newAccount();
      await tenant.post(`/loyalty/accounts/${id}/suspend`, { reason: 'Asked to' });
      return { path: { id } };
    },
    'POST /loyalty/accounts/{id}/claims': async () => {
      const order_ref = newHandle('table');
      const payload = { tableOrderId: order_ref, orderPayment: { paymentAmount: '10.00' } };
      await tenant.post('/events', tenant.upstream('TableOrder.PaymentProcessed', payload));
      await tenant.first(`/loyalty/payments?order_ref=${order_ref}`);
      return { body: { order_ref } };
    },
    'POST /loyalty/holds/{id}/capture': ofNewHold({}),
    'POST /loyalty/holds/{id}/release': ofNewHold(),
    'GET /loyalty/payments': () => ({ query: { order_ref: paidOrder } }),
    'PUT /loyalty/program': () => ({ body: { include_tips: true } }),

    'POST /menu/items': () => ({ body: { ...NEW_ITEM, name: newHandle('Dish') } }),
    'POST /menu/items/import': () => csv({ name: newHandle('Dish'), category: 'side', ...PRICING }),
    'PATCH /menu/items/{id}': ofNewItem({ description: 'Sweet' }),
    'POST /menu/items/{id}/price': ofNewItem({ pricing: PRICING, effective_date: today() }),
    'POST /menu/items/{id}/retire': ofNewItem({ reason: 'Out of season' }),
    'POST /menu/releases': () => ({ body: { name: 'Spring', effective_date: today() } }),
    'PATCH /menu/releases/{id}': ofNewRelease({ name: 'Summer' }),
    'DELETE /menu/releases/{id}': ofNewRelease(),
    'POST /menu/releases/{id}/items': async () => ofNewRelease(await newChange())(),
    'POST /menu/releases/{id}/items/batch': async () =>
      ofNewRelease({ items: [await newChange()] })(),
    'DELETE /menu/releases/{id}/items/{item_id}': ofNewRelease(),
    'POST /menu/releases/{id}/finalize': ofNewRelease(),
    'POST /menu/releases/{id}/publish': ofNewRelease(undefined, 'finalize'),
    'POST /menu/releases/{id}/rollback': ofNewRelease({ reason: 'Wrong' }, 'finalize', 'publish'),
    'POST /locations': () => ({ body: tenant.locationTerms() }),
    'POST /locations/import': () => csv(tenant.locationTerms()),
    'PATCH /locations/{id}': async () => ({
      path: { id: await tenant.newLocation() },
      body: { name: 'South' },
    }),
    'POST /locations/{id}/acknowledge': () => ({ body: { release_id: release } }),
    'PUT /locations/{id}/overrides/{item_id}': () => ({ body: override }),
    'DELETE /locations/{id}/overrides/{item_id}': after('overrides', override),
    'PUT /locations/{id}/sold-out/{item_id}': () => ({ body: soldOut() }),
    'DELETE /locations/{id}/sold-out/{item_id}': after('sold-out', soldOut()),
  };
}
