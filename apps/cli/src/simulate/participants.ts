// Those who take part in simulated orders, and the steps that every kind of order shares.
import { MINUTE_MS, newId, pause, SECOND_MS, waitFor } from '@doorstep/kernel';
import { type Answer, DoorstepClient, type DriverDevice, proveDelivery } from '@doorstep/sdk';

export interface SimulatedDriver {
  readonly device: DriverDevice;
  readonly client: DoorstepClient;
  counter: number;
}

export interface Participants {
  readonly operator: DoorstepClient;
  readonly shop: DoorstepClient;
  readonly drivers: readonly SimulatedDriver[];
}

export type Order = Answer<'GET /delivery-orders/{id}'>;

/** Orders take these in turn. */
const ENDINGS = [
  'delivered with a proof',
  'delivered offline',
  'picked up',
  'delivered with a proof',
  'paid at a table',
  'cancelled',
  'delivered offline',
  'failed at the door',
] as const;
export type Ending = (typeof ENDINGS)[number];

/** One order, and how it is meant to end. */
export interface Script {
  readonly orderId: string;
  readonly number: number;
  readonly customerId: string;
  readonly ending: Ending;
}

export const CUSTOMER = { name: 'Sample Customer', phone: '+1 555 0100' };
const POLL_MS = { least: 250, most: 10 * SECOND_MS };
const PATIENCE_MS = 3 * MINUTE_MS;

/** Asks less often the longer it takes, or many who wait would crowd out the work they wait for. */
export function eventually<T>(
  what: string,
  probe: () => Promise<T | false | undefined>,
): Promise<T> {
  const since = Date.now();
  const inTime = async (): Promise<T | false | undefined> => {
    await pause(Math.min(POLL_MS.most, (Date.now() - since) / 2));
    return probe();
  };
  return waitFor(what, inTime, { everyMs: POLL_MS.least, timeoutMs: PATIENCE_MS });
}

export function inTurn<T>(choices: readonly T[], number: number): T {
  const choice = choices[number % choices.length];
  if (choice === undefined) throw new Error('There is nothing to choose from.');
  return choice;
}

export function scriptOf(run: string, number: number, allDelivered = false): Script {
  const endings = ENDINGS.filter((ending) => !allDelivered || ending.startsWith('delivered'));
  return {
    orderId: `${run}-${number + 1}`,
    number,
    customerId: `simulated-customer-${number % 25}`,
    ending: inTurn(endings, number),
  };
}

/** The order, once it is placed and has this status, or with null any. */
export function reaches(
  { operator }: Participants,
  order_id: string,
  status: Order['status'] | null,
): Promise<Order> {
  const find = async (): Promise<Order | undefined> => {
    const { data } = await operator.call('GET /delivery-orders', {
      query: { order_id, status: status ?? undefined },
    });
    return data.find(({ in_checkout }) => !in_checkout);
  };
  return eventually(`order ${order_id} to be ${status ?? 'placed'}`, find);
}

/** Uploads what a phone did with no signal, in the wrong order as a queue may. */
export async function syncQueue(
  { client, device }: SimulatedDriver,
  order: Order,
  steps: readonly { type: string; data: object; occurred_at?: Date }[],
): Promise<void> {
  const operations = steps.map((step) => ({
    occurred_at: new Date(),
    ...step,
    id: newId(),
    delivery_order_id: order.id,
  }));
  await client.post(`/drivers/${device.driverId}/sync`, { operations: operations.reverse() });
}

export async function failAtDoor({ client }: SimulatedDriver, { id }: Order): Promise<void> {
  await client.call('POST /delivery-orders/{id}/issues', {
    path: { id },
    body: { type: 'customer_unavailable', description: 'Rang twice' },
  });
  await client.call('POST /delivery-orders/{id}/fail', {
    path: { id },
    body: { reason: 'Nobody came to the door' },
  });
}

export async function proveAtDoor(driver: SimulatedDriver, order: Order): Promise<void> {
  const key = order.tracking_url?.split('/').at(-1);
  const session = await new DoorstepClient({ url: driver.client.url, key }).call('POST /sessions', {
    body: { order_id: order.order_id, customer_id: order.customer.id ?? '', token_type: 'QR' },
  });
  const code = { sessionId: session.session_id, token: session.ephemeral_token ?? '' };
  // A simulated driver can be at the door before Proximity has heard whose order it is.
  await eventually(`a proof of order ${order.order_id}`, () =>
    proveDelivery(driver.client, driver.device, { ...code, counter: ++driver.counter }),
  );
}
