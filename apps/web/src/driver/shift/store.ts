// All that the phone knows, in IndexedDB. Work is written here before it is shown as done, and
// leaves only once the server has answered for it.
import type { Answer, Input, ProofBody } from '@doorstep/sdk';
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';

type Download = Answer<'GET /drivers/{id}/sync'>;
type Recent = 'shift' | 'trips';
/** What an earlier version stored lacks the recent fields, until the next download. */
export type Work = Omit<Download, Recent> & Partial<Pick<Download, Recent>>;
export type Trip = Download['trips'][number];
export type Order = Work['delivery_orders'][number];
export type Operation = Input<'POST /drivers/{id}/sync'>['body']['operations'][number];
export type Payment = NonNullable<Input<'POST /delivery-orders/{id}/payment'>['body']>;
export type OfflineKit = Answer<'POST /dp/{id}/offline-nonces'>['orders'][number] & {
  expiresAt: number;
};

export interface Device {
  readonly driverId: string;
  readonly apiKey: string;
  /** It cannot be exported: this page can sign with it, and nothing can read it. */
  readonly privateKey: CryptoKey;
  readonly publicKey: string;
}

export interface ShiftState {
  device: Device | null;
  work: Work | null;
  /** By delivery order. An earlier version kept them by `order_id`, which two stops can share. */
  kits: Record<string, OfflineKit | undefined>;
  counter: number;
  /** What to add to this phone's clock to get the server's. */
  offsetMs: number;
  /** What the driver did to each delivery order, until the server shows the same. */
  progress: Record<string, 'left' | 'ended' | undefined>;
  /** A shift that is over, though `work` may still show it. */
  endedShiftId: string | null;
  /** What the server expects at the cash-up of this shift. */
  cash: { shiftId: string; expected: string } | null;
}

export type Task =
  | { kind: 'operation'; operation: Operation }
  /** The first body has a nonce drawn at the door, if there was signal. The last can be sent late. */
  | { kind: 'proof'; bodies: ProofBody[] }
  | { kind: 'photo'; orderId: string; photo: Blob }
  | { kind: 'message'; text: string }
  | { kind: 'end_shift'; shiftId: string }
  | { kind: 'read'; ids: string[] };

export type QueueItem = Task & {
  /** Rises in the order of the driver's acts. */
  turn?: number;
  id: string;
  label: string;
  deliveryOrderId?: string;
  /** Why the server refused it. It is kept until the driver has seen that. */
  problem?: string;
};

export type Snapshot = Readonly<ShiftState & { queue: readonly QueueItem[] }>;

interface Schema extends DBSchema {
  facts: { key: 'facts'; value: ShiftState };
  queue: { key: number; value: QueueItem; indexes: { id: string } };
}

const BLANK: ShiftState = {
  device: null,
  work: null,
  kits: {},
  counter: 0,
  offsetMs: 0,
  progress: {},
  endedShiftId: null,
  cash: null,
};

const opening: Promise<IDBPDatabase<Schema>> = openDB<Schema>('doorstep-driver', 1, {
  upgrade(db) {
    db.createObjectStore('facts');
    db.createObjectStore('queue', { keyPath: 'turn', autoIncrement: true }).createIndex('id', 'id');
  },
});
const otherTabs = new BroadcastChannel('doorstep-driver');
const changes = new EventTarget();
otherTabs.onmessage = () => changes.dispatchEvent(new Event('change'));

export function kitOf({ kits }: ShiftState, order: Order): OfflineKit | undefined {
  return kits[order.id] ?? kits[order.order_id];
}

export function onChange(listener: () => void, signal: AbortSignal): void {
  changes.addEventListener('change', listener, { signal });
}

export async function read(): Promise<Snapshot> {
  const both = (await opening).transaction(['facts', 'queue']);
  const [facts, queue] = await Promise.all([
    both.objectStore('facts').get('facts'),
    both.objectStore('queue').getAll(),
  ]);
  return { ...BLANK, ...facts, queue };
}

/** One transaction, flushed to disk: all of it is kept, or none. */
export async function write(change: {
  facts?: (before: ShiftState) => Partial<ShiftState>;
  put?: readonly QueueItem[];
  drop?: readonly Pick<QueueItem, 'id'>[];
}): Promise<ShiftState> {
  const both = (await opening).transaction(['facts', 'queue'], 'readwrite', {
    durability: 'strict',
  });
  const [factStore, queue] = [both.objectStore('facts'), both.objectStore('queue')];
  const before = { ...BLANK, ...(await factStore.get('facts')) };
  const facts = { ...before, ...change.facts?.(before) };
  if (change.facts) await factStore.put(facts, 'facts');
  for (const item of change.put ?? []) await queue.put(item);
  for (const { id } of change.drop ?? []) {
    const turn = await queue.index('id').getKey(id);
    if (turn !== undefined) await queue.delete(turn);
  }
  await both.done;
  changes.dispatchEvent(new Event('change'));
  otherTabs.postMessage(null);
  return facts;
}
