import { pause } from '@doorstep/kernel';
import {
  type Curve,
  type DeviceKeyPair,
  type DoorCode,
  hashToken,
  packSignedBlob,
  type ProofMessage,
  type Receipt,
  signMessage,
} from '@doorstep/receipt';
import type { DoorstepClient } from './client.js';

/** A key that signs elsewhere, such as in WebCrypto. `sign` gives r‖s in hex. */
export interface Signer {
  readonly curve: Curve;
  readonly publicKey: string;
  sign(message: string): Promise<string>;
}

export interface DriverDevice {
  readonly driverId: string;
  readonly key: DeviceKeyPair | Signer;
}

/** What the driver's device knows at the door. */
export interface Door extends DoorCode, Pick<ProofMessage, 'ranging' | 'position'> {
  /** Higher for each proof of a key. */
  readonly counter: number;
  readonly evidenceHashes?: readonly string[];
  /** Now, unless given. Correct a device's clock by the server's. */
  readonly at?: Date;
}

/** The body of `POST /deliveries`. It can be sent any number of times. */
export interface ProofBody {
  readonly session_id: string;
  readonly dp_id: string;
  readonly signed_blob: string;
}

/** Safe to repeat. Only the public half of the key is sent. */
export async function registerDevice(client: DoorstepClient, device: DriverDevice): Promise<void> {
  const { publicKey, curve } = device.key;
  const body = { dp_id: device.driverId, public_key: publicKey, curve };
  await client.call('POST /dp/register', { body });
}

/** Needs no network. With a nonce from `POST /dp/{id}/offline-nonces`, it is an offline proof. */
export async function signAtDoor(
  { driverId, key }: DriverDevice,
  door: Door,
  drawn: { challenge_nonce: string; order_id: string; customer_id?: string | undefined },
): Promise<ProofBody> {
  const who = { session_id: door.sessionId, dp_id: driverId };
  const claims: ProofMessage = {
    ...who,
    challenge_nonce: drawn.challenge_nonce,
    timestamp: (door.at ?? new Date()).toISOString(),
    ephemeral_token_hash: hashToken(door.token),
    order_id: drawn.order_id,
    customer_id: drawn.customer_id,
    evidence_hashes: [...(door.evidenceHashes ?? [])],
    counter: door.counter,
    ranging: door.ranging,
    position: door.position,
  };
  const message = JSON.stringify(claims);
  const signature = 'sign' in key ? await key.sign(message) : signMessage(message, key);
  return { ...who, signed_blob: packSignedBlob(message, signature) };
}

/** What a driver's device does at a door with signal: draws a nonce, signs, and submits. */
export async function proveDelivery(
  client: DoorstepClient,
  device: DriverDevice,
  door: Door,
): Promise<{ eventId: string; orderId: string }> {
  const drawn = await client.call('POST /sessions/{id}/challenge', {
    path: { id: door.sessionId },
    body: { dp_id: device.driverId },
  });
  const proof = await client.call('POST /deliveries', {
    body: await signAtDoor(device, door, drawn),
  });
  return { eventId: proof.event_id, orderId: drawn.order_id };
}

export async function waitForReceipt(
  client: DoorstepClient,
  eventId: string,
  timeoutMs = 60_000,
): Promise<Receipt> {
  const started = Date.now();
  for (;;) {
    const answer = await client.call('GET /deliveries/{event_id}/receipt', {
      path: { event_id: eventId },
    });
    if ('record' in answer) return answer;
    const waitedMs = Date.now() - started;
    if (waitedMs > timeoutMs) throw new Error(`The proof ${eventId} is kept, but not yet anchored`);
    await pause(Math.min(5000, 100 + waitedMs / 4));
  }
}
