// One step of each kind of work, so that every service has something to do.
import { newId, waitFor } from '@doorstep/kernel';
import { ReferenceProvider } from '@doorstep/reference-provider';
import { DoorstepClient } from '@doorstep/sdk';
import { consentingRecipient, type Deployment, HOME, PERSON } from '@doorstep/testing';
import { LoadClient } from './load.js';
import { MenuChain } from './menu-chain.js';
import { ProofClients } from './proof-clients.js';

const LOCATIONS = 500;
const MEMBERS = 10_000;
const POINTS_IN_TRAIL = 100;

type Step = (number: number) => Promise<unknown>;

export async function everyKindOfWork(
  deployment: Deployment,
  cleanUp: AsyncDisposableStack,
): Promise<Record<string, Step>> {
  const [url, key] = [deployment.url, deployment.tenant.operator_key];
  const operator = LoadClient.withKey(url, key);
  const doors = ProofClients.of(deployment);
  await doors.hire(16);
  return {
    proofs: () => doors.prove(),
    deliveries: await deliveries(operator),
    payments: await payments(operator),
    'menu reads': await menuReads(deployment),
    'provider orders': await providerOrders(new DoorstepClient({ url, key }), cleanUp),
  };
}

/** An order that is assigned, sent out and followed. */
async function deliveries(operator: LoadClient): Promise<Step> {
  await operator.post('/api/v1/drivers', { id: 'north', name: 'north' });
  return async () => {
    const order = { order_id: newId(), customer: PERSON, destination: HOME };
    const { id } = await operator.post<{ id: string }>('/api/v1/delivery-orders', order);
    const path = `/api/v1/delivery-orders/${id}`;
    await operator.post(`${path}/assign`, { driver_id: 'north' });
    await operator.post(`${path}/dispatch`, {});
    const points = Array.from({ length: POINTS_IN_TRAIL }, (_, at) => ({
      latitude: HOME.latitude,
      longitude: HOME.longitude,
      recorded_at: new Date(Date.now() - (POINTS_IN_TRAIL - at) * 1000).toISOString(),
    }));
    await operator.post(`${path}/locations`, { points });
    await operator.post(`${path}/cancel`, { reason: 'The run is over' });
  };
}

async function payments(operator: LoadClient): Promise<Step> {
  const members = Array.from({ length: MEMBERS }, (_, n) => `c-${n},Member,${n}@example.com`);
  const file = ['customer_id,name,email', ...members].join('\n');
  await operator.send('POST', '/api/v1/loyalty/accounts/import', file);
  return (number) =>
    operator.post('/api/v1/events', {
      event_id: newId(),
      event_type: 'TableOrder.PaymentProcessed',
      occurred_at: new Date().toISOString(),
      payload: {
        tableOrderId: newId(),
        customerId: `c-${number % MEMBERS}`,
        orderPayment: { paymentAmount: '19.99' },
      },
    });
}

async function menuReads(deployment: Deployment): Promise<Step> {
  const chain = await MenuChain.create(deployment, LOCATIONS);
  await chain.client.post(`${await chain.prepareRelease()}/publish`, {});
  return (number) => chain.client.sizeOf(`/api/v1/locations/site-${number % LOCATIONS}/menu`);
}

/** A leg that goes to a provider and is paid for through another, followed to its end. */
async function providerOrders(
  client: DoorstepClient,
  cleanUp: AsyncDisposableStack,
): Promise<Step> {
  for (const options of [{ kind: 'payment' as const }, { categories: ['groceries'], fee: '3' }]) {
    const provider = await ReferenceProvider.start({ client, ...options });
    cleanUp.defer(() => provider.stop());
    await provider.certify();
    await provider.launch();
  }
  const recipient = await consentingRecipient(client, ['groceries'], {
    policy: { price_tolerance_percent: 10 },
  });
  const timeouts = { offers_seconds: 60, acceptance_seconds: 60, payment_seconds: 60 };
  return async () => {
    const legs = [{ category: 'groceries', amount: 20 }];
    const terms = { recipient_id: recipient.id, destination: HOME, payment_ref: 'sandbox_ok' };
    const body = { ...terms, order_id: newId(), legs, timeouts };
    const { id } = await client.call('POST /fulfillment-requests', { body });
    const isFulfilled = async (): Promise<boolean> =>
      (await client.call('GET /fulfillment-requests/{id}', { path: { id } })).status ===
      'fulfilled';
    await waitFor('a provider order to be fulfilled', isFulfilled, { everyMs: 200 });
  };
}
