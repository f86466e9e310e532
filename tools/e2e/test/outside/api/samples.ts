// For each operation, a request that succeeds in a furnished tenant. It has a `path`, `query`,
// `body`, `type` and `headers` as needed, and names the `driver` or `link` that may send it if that
// is not the story's own. A command gets something new to act on each time. Where an outsider is
// not refused, `inVain` matches the answer of a request that reached nothing of the owner's.
import { deliverySamples } from './samples/delivery.js';
import { dispatchSamples } from './samples/dispatch.js';
import { fulfillmentSamples } from './samples/fulfillment.js';
import { gatewaySamples } from './samples/gateway.js';
import { proofSamples } from './samples/proofs.js';
import { restaurantSamples } from './samples/restaurants.js';

/** What a path parameter holds unless the sample says otherwise, by the segment before it. */
const idsOf = (world) => ({
  tenants: world.tenant.id,
  'webhook-endpoints': world.endpoint,
  messages: world.message,
  erasures: world.erasure,
  drivers: world.driver,
  'delivery-orders': world.order.id,
  runs: world.run,
  track: world.order.link,
  dp: world.driver,
  sessions: world.order.door.sessionId,
  deliveries: world.order.proof,
  evidence: world.order.photo,
  disputes: world.dispute,
  audit: world.entry,
  accounts: world.account,
  holds: world.hold,
  items: world.item,
  overrides: world.item,
  'sold-out': world.item,
  releases: world.release,
  locations: world.location,
  restaurants: world.location,
  'delivery-zones': world.location,
  recipients: world.leg.recipient.id,
  consents: world.leg.recipient.consents.groceries.split('/').at(-1),
  providers: world.provider.id,
  certifications: world.certification,
  events: world.callback,
  'fulfillment-requests': world.leg.request,
  'fulfillment-legs': world.leg.id,
  'fulfillment-exceptions': world.leg.exception,
});

export function samplesOf(world) {
  const tables = [
    gatewaySamples,
    deliverySamples,
    dispatchSamples,
    proofSamples,
    restaurantSamples,
    fulfillmentSamples,
  ];
  const written = Object.assign({}, ...tables.map((table) => table(world)));
  const ids = idsOf(world);

  return async function sampleOf({ name, template, declared }) {
    const sample = (await written[name]?.()) ?? {};
    const path = { ...sample.path };
    for (const [, kind, parameter] of template.matchAll(/([^/]+)\/\{(\w+)\}/g)) {
      path[parameter] ??= ids[kind];
    }
    const lacksId = [...template.matchAll(/\{(\w+)\}/g)].some(([, each]) => !path[each]);
    if (lacksId || (declared.requestBody && !written[name])) {
      throw new Error(`${name} needs a sample in tools/e2e/test/outside/api/samples`);
    }
    return { ...sample, path };
  };
}
