import { DoorstepClient } from '@doorstep/sdk';
import type { StackFile } from '../stack/stack-file.js';
import { SAMPLE_DRIVER } from './sample-fleet.js';
import { SAMPLE_ORDER } from './walk-through.js';

export type PageLink = readonly [label: string, url: string];

const DAY_SECONDS = 86_400;

/**
 * A link to each page, already signed in. In the sample tenant, the sample driver always has an open
 * order to try the doorstep with. Keys follow the #, which a browser never sends.
 */
export async function pageLinks({ url, operator_key }: StackFile): Promise<PageLink[]> {
  // A passkey needs a host name.
  const named = (link: string): string => link.replace('//127.0.0.1:', '//localhost:');
  const site = named(url);
  const operator = new DoorstepClient({
    url,
    key: operator_key,
    retryForMs: 5000,
    timeoutMs: 5000,
  });
  // The stack is of use without these, such as when Delivery is down or the tenant has no sample.
  const sample = await sampleLinks(operator).catch(() => null);
  return [
    ['Console', `${site}/console#key=${operator_key}`],
    ['Driver', `${site}/driver${sample ? `#enrol=${sample.code}` : ''}`],
    ...(sample?.tracking ? [['Customer', named(sample.tracking)] as const] : []),
    ['Verifier', `${site}/verify`],
  ];
}

async function sampleLinks(
  operator: DoorstepClient,
): Promise<{ code: string; tracking?: string | null | undefined }> {
  const driver_id = SAMPLE_DRIVER;
  const { code } = await operator.call('POST /enrolment-codes', {
    body: { driver_id, ttl_seconds: DAY_SECONDS },
  });
  const { data: orders } = await operator.call('GET /delivery-orders', { query: { driver_id } });
  let order = orders.find(({ ended_at }) => ended_at === null);
  if (!order) {
    const body = { ...SAMPLE_ORDER, order_id: `sample-${1001 + orders.length}` };
    const path = { id: (await operator.call('POST /delivery-orders', { body })).id };
    order = await operator.call('POST /delivery-orders/{id}/assign', { path, body: { driver_id } });
  }
  return { code, tracking: order.tracking_url };
}
