// What a driver does. Each act only writes to the queue, so it works the same with no signal.
import type { Position } from '@doorstep/kernel';
import {
  type Operation,
  type Order,
  type QueueItem,
  read,
  type ShiftState,
  type Snapshot,
  type Task,
  write,
} from './store.js';

export function itemOf(task: Task, label: string, order?: Order): QueueItem {
  return {
    ...task,
    id: crypto.randomUUID(),
    label: order ? `${order.order_id}: ${label}` : label,
    deliveryOrderId: order?.id,
  };
}

export function serverTime(
  { offsetMs }: Pick<ShiftState, 'offsetMs'>,
  at: number = Date.now(),
): Date {
  return new Date(at + offsetMs);
}

export function operationItem(
  facts: Pick<ShiftState, 'offsetMs'>,
  order: Order,
  act: { type: Operation['type']; label: string; data?: object },
): QueueItem {
  const { type, label, data } = act;
  const operation = {
    id: crypto.randomUUID(),
    type,
    delivery_order_id: order.id,
    occurred_at: serverTime(facts).toISOString(),
    data,
  };
  return itemOf({ kind: 'operation', operation }, label, order);
}

export function marking(
  order: Order,
  step: 'left' | 'ended' | undefined,
): (before: ShiftState) => Partial<ShiftState> {
  return ({ progress }) => ({ progress: { ...progress, [order.id]: step } });
}

export function hasLeft({ progress }: Pick<ShiftState, 'progress'>, order: Order): boolean {
  return order.status === 'in_transit' || progress[order.id] !== undefined;
}

/** The stops that are still to do, in the order of their runs. */
export function stopsOf({ work, progress }: Snapshot): Order[] {
  const planned = (work?.runs ?? []).flatMap((run) =>
    run.stops.map((stop) => stop.delivery_order_id),
  );
  const rank = ({ id }: Order): number =>
    planned.includes(id) ? planned.indexOf(id) : planned.length;
  return (work?.delivery_orders ?? [])
    .filter(({ id }) => progress[id] !== 'ended')
    .sort((a, b) => rank(a) - rank(b));
}

async function queueOperation(
  order: Order,
  what: Parameters<typeof operationItem>[2],
  step?: 'left' | 'ended',
): Promise<void> {
  await write({
    put: [operationItem(await read(), order, what)],
    facts: step && marking(order, step),
  });
}

export async function leave(...orders: Order[]): Promise<void> {
  const shift = await read();
  const left = Object.fromEntries(orders.map(({ id }) => [id, 'left' as const]));
  await write({
    put: orders.map((order) =>
      operationItem(shift, order, { type: 'dispatch', label: 'departure' }),
    ),
    facts: ({ progress }) => ({ progress: { ...progress, ...left } }),
  });
}

export const acknowledgeCancellation = (order: Order): Promise<void> =>
  queueOperation(order, { type: 'retire', label: 'cancellation seen' }, 'ended');

export async function reportIssue(
  order: Order,
  issue: { type: string; description: string },
  givesUp: boolean,
): Promise<void> {
  await queueOperation(order, { type: 'issues', label: 'issue', data: issue });
  const reason = Array.from(issue.description).slice(0, 500).join('');
  if (givesUp)
    await queueOperation(
      order,
      { type: 'fail', label: 'not delivered', data: { reason } },
      'ended',
    );
}

export async function recordPosition({ latitude, longitude }: Position, at: number): Promise<void> {
  const shift = await read();
  const data = {
    points: [{ latitude, longitude, recorded_at: serverTime(shift, at).toISOString() }],
  };
  const moving = stopsOf(shift).filter((order) => hasLeft(shift, order));
  await write({
    put: moving.map((order) =>
      operationItem(shift, order, { type: 'locations', label: 'position', data }),
    ),
  });
}

export async function sendMessage(text: string): Promise<void> {
  await write({ put: [itemOf({ kind: 'message', text }, 'A message to the dispatcher')] });
}

export async function markRead(ids: string[]): Promise<void> {
  await write({
    put: [itemOf({ kind: 'read', ids }, 'Messages read')],
    facts: ({ work }) => ({
      work: work && { ...work, messages: work.messages.filter(({ id }) => !ids.includes(id)) },
    }),
  });
}
