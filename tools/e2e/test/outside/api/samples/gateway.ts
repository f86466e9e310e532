import { INNER_SERVICES } from '@doorstep/messages';
import { newHandle, newPublicKey } from '../tenant.js';

/** A message that was parked and would now go through, which no request can bring about. */
async function parkLetter(tenant, service) {
  const id = crypto.randomUUID();
  const message = { ...tenant.upstream('sample.parked', {}), tenant_id: tenant.id };
  await tenant.query(
    service,
    `INSERT INTO messaging.dead_letters (id, tenant_id, topic, partition, "offset", value, reason)
       VALUES ($1, $2, 'sample', 0, 0, $3, 'A sample')`,
    [id, tenant.id, Buffer.from(JSON.stringify(message))],
  );
  return id;
}

export function gatewaySamples({ tenant, order }) {
  const url = tenant.mockUrl;
  const hook = { url, event_types: ['dispute.*'] };
  const endpoint = async (body?) => ({
    path: { id: await tenant.make('/webhook-endpoints', hook) },
    body,
  });
  const withNotificationWebhook = async () => {
    await tenant.client.call('PUT /notification-webhook', { body: { url } });
  };
  const hold = () => ({ customer_id: newHandle('held'), reason: 'A claim' });
  const deadLetters = ['gateway', ...INNER_SERVICES].flatMap((service) => [
    [`GET /services/${service}/dead-letters`, async () => void (await parkLetter(tenant, service))],
    [
      `POST /services/${service}/dead-letters/{id}/replay`,
      async () => ({ path: { id: await parkLetter(tenant, service) } }),
    ],
  ]);

  return {
    ...Object.fromEntries(deadLetters),
    'POST /tenants': () => ({ body: { name: 'South' } }),
    'PATCH /tenants/{id}': () => ({ path: { id: tenant.id }, body: { country: 'US' } }),
    'POST /api-keys': () => ({ body: { role: 'auditor', tenant_id: tenant.id } }),
    'DELETE /api-keys/{id}': async () => ({
      path: { id: await tenant.make('/api-keys', { role: 'auditor' }) },
    }),
    'POST /enrolment-codes': async () => ({
      body: { driver_id: (await tenant.newDriver()).driverId },
    }),
    'POST /enrolments': async () => {
      const driver_id = await tenant.make('/drivers', { id: newHandle('driver'), name: 'North' });
      const { code } = await tenant.post('/enrolment-codes', { driver_id });
      return { body: { code, public_key: newPublicKey(), curve: 'secp256k1' } };
    },
    'POST /events': () => ({
      body: tenant.upstream('OnlineOrder.MenuBrowsed', { onlineOrderId: 'o1', customerId: 'c1' }),
    }),
    'PUT /notification-webhook': () => ({ body: { url } }),
    'GET /notification-webhook': withNotificationWebhook,
    'DELETE /notification-webhook': withNotificationWebhook,
    'POST /webhook-endpoints': () => ({ body: hook }),
    'PATCH /webhook-endpoints/{id}': () => endpoint({ description: 'Orders' }),
    'DELETE /webhook-endpoints/{id}': () => endpoint(),
    'POST /webhook-endpoints/{id}/rotate-secret': () => endpoint({}),
    'POST /webhook-endpoints/{id}/replay': () => ({ body: {} }),
    'POST /privacy/exports': () => ({ body: { customer_id: order.customer_id } }),
    'POST /privacy/erasures': () => ({ body: { customer_id: newHandle('gone') } }),
    'POST /privacy/holds': () => ({ body: hold() }),
    'DELETE /privacy/holds/{id}': async () => ({
      path: { id: await tenant.make('/privacy/holds', hold()) },
    }),
    'PUT /privacy/retention': () => ({ body: { days: 365 } }),
    'GET /log/consistency': () => ({ query: { from: 1, to: 2 } }),
  };
}
