import type { Position } from '@doorstep/kernel';
import {
  ApiError,
  type Door,
  type DoorCode,
  type DoorstepClient,
  hashEvidence,
  parseDoorCode,
  type ProofBody,
  readTypedCode,
  signAtDoor,
} from '@doorstep/sdk';
import { hasLeft, itemOf, marking, operationItem, serverTime } from './actions.js';
import { clientOf, signerOf } from './device.js';
import { type Device, kitOf, type Order, type Payment, read, write } from './store.js';
import { isRefusal, withQueue } from './upload.js';

const DOOR_TIMEOUT_MS = 4000;

/** What the driver takes down at a door. */
export interface Handover {
  readonly confirmation: object;
  readonly payment: Payment | null;
  readonly photo: Blob | null;
  /** The text of the QR code, or the eight characters under it. */
  readonly code: string | null;
  readonly position: Position | undefined;
}

/** Throws, and keeps nothing, if the code is turned down while the driver can still ask for another. */
export async function handOver(order: Order, handover: Handover): Promise<void> {
  const { confirmation, payment, photo, code } = handover;
  const shift = await read();
  const { device } = shift;
  if (!device) throw new Error('This phone is not enrolled.');
  const bodies = code === null ? [] : await sign(device, order, { ...handover, code });
  const operation = (act: Parameters<typeof operationItem>[2]): ReturnType<typeof itemOf> =>
    operationItem(shift, order, act);
  const proof =
    bodies.length > 0 &&
    itemOf({ kind: 'proof', bodies: bodies.map(({ body }) => body) }, 'proof', order);
  const items = [
    !hasLeft(shift, order) && operation({ type: 'dispatch', label: 'departure' }),
    photo && itemOf({ kind: 'photo', orderId: order.order_id, photo }, 'photo', order),
    proof,
    operation({ type: 'confirm', label: 'handover', data: confirmation }),
    payment && operation({ type: 'payment', label: 'payment', data: payment }),
  ].filter((item) => item !== false && item !== null);

  const [first] = bodies;
  if (!proof || !first?.isOnline) {
    await write({ put: items, facts: marking(order, 'ended') });
    return;
  }
  await withQueue(async () => {
    await write({ put: items });
    try {
      await clientOf(device, DOOR_TIMEOUT_MS).call('POST /deliveries', { body: first.body });
    } catch (error) {
      if (isRefusal(error)) {
        await write({ drop: items });
        throw error;
      }
    }
    await write({ facts: marking(order, 'ended') });
  });
}

/** Signs with a fresh nonce if there is signal, and also with one drawn earlier, in case it goes. */
async function sign(
  device: Device,
  order: Order,
  handover: Handover & { code: string },
): Promise<{ body: ProofBody; isOnline: boolean }[]> {
  const scannedAt = Date.now();
  const client = clientOf(device, DOOR_TIMEOUT_MS);
  const code = await readCode(client, order, handover.code);
  const drawn = await client
    .call('POST /sessions/{id}/challenge', {
      path: { id: code.sessionId },
      body: { dp_id: device.driverId },
    })
    .catch((error: unknown) => {
      if (isRefusal(error)) throw error;
    });
  if (drawn && drawn.order_id !== order.order_id)
    throw new Error(`This is the code of order ${drawn.order_id}.`);
  if ((drawn?.delivery_order_id ?? order.id) !== order.id)
    throw new Error("This is the code of another customer's order with the same number.");

  const { order_id } = order;
  const kit = kitOf(await read(), order);
  const spare =
    kit && kit.expiresAt > Date.now() && !kit.policy.online_only ? kit.nonces[0] : undefined;
  if (!drawn && !spare)
    throw new Error('This order needs signal at the door. Find some, and scan again.');
  const facts = await write({ facts: ({ counter }) => ({ counter: counter + 2 }) });
  const { photo, position } = handover;
  const evidenceHashes = photo ? [hashEvidence(new Uint8Array(await photo.arrayBuffer()))] : [];
  const door: Door = {
    ...code,
    evidenceHashes,
    position,
    counter: facts.counter - 1,
    at: serverTime(facts, scannedAt),
  };

  const signer = signerOf(device);
  const bodies = drawn ? [{ body: await signAtDoor(signer, door, drawn), isOnline: true }] : [];
  if (!spare) return bodies;
  const late = await signAtDoor(
    signer,
    { ...door, counter: facts.counter },
    { challenge_nonce: spare, order_id },
  );
  return [...bodies, { body: late, isOnline: false }];
}

async function readCode(
  client: DoorstepClient,
  { id, order_id }: Order,
  text: string,
): Promise<DoorCode> {
  let token: string;
  try {
    if (text.includes(':')) return parseDoorCode(text);
    token = readTypedCode(text);
  } catch (cause) {
    throw new Error("That is not the code on a customer's screen.", { cause });
  }
  // Eight characters have no room for the session, so the server is asked which one it is.
  const { data } = await client
    .call('GET /sessions', { query: { order_id, delivery_order_id: id } })
    .catch((cause: unknown) => {
      throw cause instanceof ApiError
        ? cause
        : new Error('A typed code needs signal. Scan the QR code.', { cause });
    });
  const session = data.find(({ status }) => status === 'open');
  if (!session) throw new Error('The customer has no code open. Ask them to press "Show my code".');
  return { sessionId: session.id, token };
}
