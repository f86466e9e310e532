import { newId } from '@doorstep/kernel';
import * as messages from '@doorstep/messages';
import { ok, TestService, waitFor } from '@doorstep/testing';
import { loyalty } from '../src/loyalty.module.js';

const fact = (event, payload, at = new Date()) => event.of(payload, at);

export const table = {
  paid: (bill, amount, { ref, tip, at, ...more } = {}) =>
    fact(
      messages.tablePaymentProcessed,
      {
        tableOrderId: bill,
        orderPayment: { paymentAmount: amount, tipAmount: tip, transactionRef: ref },
        ...more,
      },
      at,
    ),
  refunded: (bill, refundId, amount, { ref, at } = {}) =>
    fact(
      messages.tablePaymentRefunded,
      { tableOrderId: bill, refundId, amount, transactionRef: ref },
      at,
    ),
};

export const online = {
  browsed: (onlineOrderId, customerId) => fact(messages.menuBrowsed, { onlineOrderId, customerId }),
  placed: (onlineOrderId, customerId, more = {}) =>
    fact(messages.onlineOrderSubmitted, { onlineOrderId, customerId, ...more }),
  paid: (onlineOrderId, amount, { ref, at } = {}) =>
    fact(
      messages.onlinePaymentProcessed,
      { onlineOrderId, onlinePayment: { onlinePaymentAmount: amount, onlineTransactionRef: ref } },
      at,
    ),
  refunded: (onlineOrderId, refundId, amount, { ref, at } = {}) =>
    fact(
      messages.onlinePaymentRefunded,
      { onlineOrderId, refundId, amount, transactionRef: ref },
      at,
    ),
  cancelled: (onlineOrderId, requiresRefund?) =>
    fact(messages.onlineOrderCancelled, { onlineOrderId, requiresRefund }),
};

/** The same event, from a location. */
export const from = (locationId, event) => ({
  ...event,
  payload: { ...event.payload, locationId },
});

export const daysAgo = (days) => new Date(Date.now() - days * 86_400_000);

/** A new tenant of the service, with what its staff and its tills do. */
export function restaurant(service) {
  const tenantId = newId();
  const api = service.as('operator', { tenantId });
  const enrol = async (customer_id = 'c1', points = 0) => {
    const details = { customer_id, name: 'Sample Customer', email: `${customer_id}@example.com` };
    const { id } = await ok(api.post('/loyalty/accounts', details));
    const path = `/loyalty/accounts/${id}`;
    const move =
      (route) =>
      (points, more = {}) =>
        api.post(`${path}/${route}`, { points, reason: 'A reason', ...more });
    const member = {
      id,
      path,
      accrue: move('accruals'),
      redeem: move('redemptions'),
      adjust: move('adjustments'),
      hold: move('holds'),
      claim: (order_ref, more = {}) => api.post(`${path}/claims`, { order_ref, ...more }),
      suspend: () => api.post(`${path}/suspend`, { reason: 'Under review' }),
      reactivate: () => api.post(`${path}/reactivate`),
      read: () => ok(api.get(path)),
      balance: async () => (await member.read()).balance,
      /** Oldest first. */
      ledger: async () =>
        (await ok(api.get(`${path}/transactions?limit=200`))).data
          .map(({ kind, points }) => [kind, points])
          .reverse(),
    };
    if (points > 0) await ok(member.accrue(points));
    return member;
  };
  return {
    tenantId,
    api,
    enrol,
    as: (role) => service.as(role, { tenantId }),
    program: (terms) => ok(api.send('PUT', '/loyalty/program', terms)),
    async send(...facts) {
      await service.publish(facts, { tenant_id: tenantId });
      await service.settled();
    },
    async numberOrders(order_numbers) {
      const settings = {
        version: 1,
        time_zone: 'UTC',
        currency: 'USD',
        country: null,
        order_numbers,
      };
      await this.send(fact(messages.tenantSettingsAnnounced, { tenant_id: tenantId, ...settings }));
    },
    parked: async () => (await ok(api.get('/services/loyalty/dead-letters?limit=200'))).data,
    standings: async (order) =>
      (await ok(api.get(`/loyalty/payments?order_ref=${order}`))).data.map((p) => p.standing),
    events: async () => (await service.published()).filter((e) => e.tenant_id === tenantId),
  };
}

export const startLoyalty = (settings?) => TestService.start(loyalty, settings);

export const until = (time) => waitFor('the time', () => Date.now() > new Date(time).getTime());

/** The accounts whose totals, lots or holds disagree with their ledgers. */
export async function disagreements(service) {
  const { rows } = await service.pool.query(`
    SELECT id FROM accounts, LATERAL (
      SELECT coalesce(sum(points), 0) AS points, coalesce(sum(lifetime_change), 0) AS earned, count(*)
      FROM ledger WHERE account_id = accounts.id) AS ledger
    WHERE (net, lifetime, entries) <> (points, earned, count)
      OR greatest(net, 0) <> (
        SELECT coalesce(sum((lot->'points')::bigint), 0) FROM jsonb_array_elements(lots::jsonb) AS lot)
      OR held <> (
        SELECT coalesce(sum(points), 0) FROM holds WHERE account_id = accounts.id AND status = 'held')`);
  return rows;
}
