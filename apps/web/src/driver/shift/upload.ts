import { messageOf } from '@doorstep/kernel';
import { ApiError, type DoorstepClient, type ProofBody } from '@doorstep/sdk';
import { type Device, type QueueItem, read, write } from './store.js';

const OPERATIONS_AT_ONCE = 200;

/** The server has judged it, so sending it again cannot help. A lost key can be replaced. */
export function isRefusal(error: unknown): error is ApiError {
  return error instanceof ApiError && error.status < 500 && ![401, 408, 429].includes(error.status);
}

/** One sender at a time, however many tabs are open. */
export async function withQueue<T>(work: () => Promise<T>): Promise<T> {
  return navigator.locks.request('doorstep-driver-queue', work);
}

/** Sends what waits. Everything here is safe to send twice, so a lost answer doubles nothing. */
export async function upload(client: DoorstepClient, device: Device): Promise<void> {
  const waiting = (await read()).queue.filter((item) => !item.problem);
  const held = new Set<string | undefined>();
  const sendAlone = async (item: QueueItem): Promise<void> => {
    try {
      if (await send(client, device, item)) await write({ drop: [item] });
      else held.add(item.deliveryOrderId);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await write({ put: [{ ...item, problem: messageOf(error) }] });
    }
  };
  for (const item of waiting)
    if (!['operation', 'end_shift'].includes(item.kind)) await sendAlone(item);

  const ready = waiting.flatMap((item) => {
    if (item.kind !== 'operation') return [];
    return held.has(item.deliveryOrderId) && ['confirm', 'payment'].includes(item.operation.type)
      ? []
      : item;
  });
  for (let from = 0; from < ready.length; from += OPERATIONS_AT_ONCE) {
    const batch = ready.slice(from, from + OPERATIONS_AT_ONCE);
    const { results } = await client.call('POST /drivers/{id}/sync', {
      path: { id: device.driverId },
      body: { operations: batch.map(({ operation }) => operation) },
    });
    const refused = batch.flatMap((item, at) => {
      const { outcome, flagged, detail, code = '' } = results[at] ?? {};
      // A departure or a point that came too late is nobody's problem.
      if (outcome !== 'refused' || ['dispatch', 'locations'].includes(item.operation.type))
        return [];
      const cause =
        detail ?? `The server turned it down: ${code.replace(/^\w+\./, '').replaceAll('_', ' ')}.`;
      return {
        ...item,
        problem: flagged ? `${cause} It is kept, and the dispatcher has been told.` : cause,
      };
    });
    await write({
      put: refused,
      drop: batch.filter((item) => !refused.some(({ id }) => id === item.id)),
    });
  }
  // A shift ends after the work that was done in it.
  for (const item of waiting) if (item.kind === 'end_shift') await sendAlone(item);
}

/** False if it is in, but its handover should wait: Delivery would flag one that overtook its proof. */
async function send(
  client: DoorstepClient,
  { driverId }: Device,
  item: QueueItem,
): Promise<boolean> {
  if (item.kind === 'photo') {
    const query = { order_id: item.orderId, delivery_order_id: item.deliveryOrderId };
    await client.call('POST /evidence', { query, body: item.photo });
  } else if (item.kind === 'message') {
    await client.call('POST /messages', {
      body: { driver_id: driverId, text: item.text },
      idempotencyKey: item.id,
    });
  } else if (item.kind === 'read') {
    await client.call('POST /messages/read', { body: { ids: item.ids } });
  } else if (item.kind === 'end_shift') {
    await client.call('POST /shifts/{id}/end', { path: { id: item.shiftId } });
  } else if (item.kind === 'proof') {
    await sendProof(client, item.bodies);
    const order = await client
      .call('GET /delivery-orders/{id}', { path: { id: item.deliveryOrderId ?? '' } })
      .catch((error: unknown) => {
        // It has passed to another driver, and there is nothing to wait for.
        if (!isRefusal(error)) throw error;
      });
    return order?.driver_id !== driverId || order.ended_at !== null;
  }
  return true;
}

async function sendProof(
  client: DoorstepClient,
  [body, ...later]: readonly ProofBody[],
): Promise<void> {
  if (!body) return;
  try {
    await client.call('POST /deliveries', { body });
  } catch (error) {
    if (!isRefusal(error) || later.length === 0) throw error;
    await sendProof(client, later);
  }
}
