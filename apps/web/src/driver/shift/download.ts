import { HOUR_MS } from '@doorstep/kernel';
import type { DoorstepClient } from '@doorstep/sdk';
import { type Device, type Order, read, type ShiftState, write } from './store.js';
import { isRefusal } from './upload.js';

const ORDERS_AT_ONCE = 100;
const MOST_NONCES_AN_ORDER = 5;
/** A slower answer says too little about when it was made. */
const CLOCK_TRIP_MS = 4000;

/** Fetches the driver's work, and nonces for each door in case it has no signal. */
export async function download(client: DoorstepClient, { driverId: id }: Device): Promise<void> {
  const askedAt = Date.now();
  const work = await client.call('GET /drivers/{id}/sync', { path: { id } });
  const tripMs = Date.now() - askedAt;
  const listed = [...work.delivery_orders, ...work.cancelled_orders];
  const unsent = (await read()).queue.flatMap((item) => (item.kind === 'read' ? item.ids : []));
  const { kits } = await write({
    facts: (before) => ({
      work: { ...work, messages: work.messages.filter((message) => !unsent.includes(message.id)) },
      offsetMs:
        tripMs < CLOCK_TRIP_MS
          ? Date.parse(work.server_time) - askedAt - tripMs / 2
          : before.offsetMs,
      progress: only(
        before.progress,
        listed.map((order) => order.id),
      ),
      kits: only(
        before.kits,
        listed.flatMap((order) => [order.id, order.order_id]),
      ),
    }),
  });

  const lacking = work.delivery_orders
    .filter(({ id }) => (kits[id]?.expiresAt ?? 0) < Date.now() + HOUR_MS / 2)
    .slice(0, ORDERS_AT_ONCE);
  if (lacking.length === 0) return;
  const sharing = (orderId: string): Order[] =>
    lacking.filter((order) => order.order_id === orderId);
  const order_ids = lacking.map((order) => order.order_id);
  const most = Math.max(...order_ids.map((each) => sharing(each).length));
  const body = { order_ids, per_order: Math.min(most, MOST_NONCES_AN_ORDER) };
  // A driver who may draw none, such as a blocked one, is told why at the door.
  const drawn = await client
    .call('POST /dp/{id}/offline-nonces', { path: { id }, body })
    .catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
  if (!drawn) return;
  const expiresAt = Date.now() + Date.parse(drawn.expires_at) - Date.parse(drawn.server_time);
  await write({
    facts: (before): Partial<ShiftState> => ({
      counter: Math.max(before.counter, drawn.last_counter),
      kits: {
        ...before.kits,
        ...Object.fromEntries(
          drawn.orders.flatMap((kit) =>
            sharing(kit.order_id).map(
              (order, at) =>
                [order.id, { ...kit, nonces: kit.nonces.slice(at, at + 1), expiresAt }] as const,
            ),
          ),
        ),
      },
    }),
  });
}

/** After a shift its cash is still followed, until it is handed in. */
export async function downloadCash(client: DoorstepClient): Promise<void> {
  const { work, cash } = await read();
  const shiftId = work?.shift?.id ?? cash?.shiftId;
  if (!shiftId) return;
  const cashUp = await client
    .call('GET /shifts/{id}/cash-up', { path: { id: shiftId } })
    .catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
  await write({
    facts: () => ({
      cash: cashUp && !cashUp.cashed_up_at ? { shiftId, expected: cashUp.expected } : null,
    }),
  });
}

function only<T>(values: Record<string, T>, keys: readonly string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(values).filter(([key]) => keys.includes(key)));
}
