import { buildEvent, signWebhook } from '@doorstep/sdk';
import { HOME, PERSON } from '../../../market.js';
import { lockedLeg } from '../sample-data.js';
import { newHandle } from '../tenant.js';

export function fulfillmentSamples({ tenant, provider, leg }) {
  const { market } = tenant;
  const consent = { category: 'fuel', address: HOME };
  const ofNewRecipient = (body?) => async () => ({
    path: { id: await tenant.make('/recipients', PERSON) },
    body,
  });
  const ofNewConsent = (body?) => async () => {
    const { id, consents } = await market.recipient(['fuel']);
    return { path: { id, consent_id: consents.fuel.split('/').at(-1) }, body };
  };
  const ofNewProvider = (body?) => async () => {
    const id = await tenant.newProvider();
    return { path: { id }, provider: id, body };
  };
  // Certified, and in a category that no leg here has, so that its stage and cap hold nothing up.
  let spare;
  const ofSpareProvider = (body?) => async () => {
    spare ??= await market.launch({ categories: ['flowers'] });
    if (!body) await spare.launch();
    return { path: { id: spare.id }, body };
  };
  const signed = (content) => {
    const body = JSON.stringify(content);
    const id = content.event_id ?? newHandle('call');
    const headers = signWebhook({ id, body }, [provider.callbackSecret]);
    return { type: 'application/json', body, headers };
  };

  return {
    'POST /recipients': () => ({ body: PERSON }),
    'PATCH /recipients/{id}': ofNewRecipient({ name: 'North' }),
    'POST /recipients/{id}/send-code': ofNewRecipient(),
    'POST /recipients/{id}/verify': async () => {
      const id = await tenant.make('/recipients', PERSON);
      await tenant.post(`/recipients/${id}/send-code`);
      const { code } = (await market.message('verification_code', id)).data;
      return { path: { id }, body: { code } };
    },
    'POST /recipients/{id}/attest': ofNewRecipient({ reference: 'check-1' }),
    'POST /recipients/{id}/consents': async () => ({
      path: { id: (await market.recipient([])).id },
      body: consent,
    }),
    'POST /recipients/{id}/consents/{consent_id}/versions': ofNewConsent(consent),
    'POST /recipients/{id}/consents/{consent_id}/revoke': ofNewConsent(),
    'POST /providers': () => ({
      body: { name: 'South', url: tenant.mockUrl, sandbox_url: tenant.mockUrl },
    }),
    'PATCH /providers/{id}': ofNewProvider({ name: 'South' }),
    'PUT /providers/{id}/profile': ofNewProvider({
      areas: [{ latitude: 0, longitude: 0, radius_metres: 1000 }],
      categories: ['flowers'],
      handoff_methods: ['pin'],
    }),
    'POST /providers/{id}/keys': ofNewProvider({ direction: 'calls' }),
    'POST /providers/{id}/certifications': async () => {
      const { id } = await market.start({ categories: ['flowers'] });
      return { path: { id }, provider: id, body: { wait_seconds: 1 } };
    },
    'POST /providers/{id}/launch': ofSpareProvider({ daily_cap: 10 }),
    'POST /providers/{id}/suspend': ofSpareProvider(),
    'POST /providers/{id}/events': () => signed(buildEvent('note', {})),
    'POST /providers/{id}/handoffs': async () => {
      const leg_id = (await tenant.newLeg()).id;
      return signed({ leg_id, code: (await market.message('handoff_code', leg_id)).data.code });
    },
    'POST /fulfillment-requests': () => ({
      body: {
        order_id: newHandle('order'),
        recipient_id: leg.recipient.id,
        destination: HOME,
        payment_ref: 'sandbox_ok',
        legs: [{ category: 'groceries', amount: '20.00' }],
      },
    }),
    'POST /fulfillment-requests/{id}/cancel': async () => ({
      path: { id: (await tenant.newLeg()).request },
    }),
    'POST /fulfillment-legs/{id}/cancel': async () => ({ path: await tenant.newLeg() }),
    'POST /fulfillment-exceptions/{id}/resolve': async () => ({
      path: { id: (await lockedLeg(tenant, provider)).exception },
      body: { action: 'new_code' },
    }),
  };
}
