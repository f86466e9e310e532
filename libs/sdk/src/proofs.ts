import { pause } from '@doorstep/kernel';
import {
  type DeviceKeyPair,
  type DoorCode,
  hashToken,
  type Receipt,
  signProof,
} from '@doorstep/receipt';
import type { DoorstepClient } from './client.js';

export interface DriverDevice {
  readonly driverId: string;
  readonly key: DeviceKeyPair;
}

/** Safe to repeat. Only the public half of the key is sent. */
export async function registerDevice(client: DoorstepClient, device: DriverDevice): Promise<void> {
  const { publicKey, curve } = device.key;
  const body = { dp_id: device.driverId, public_key: publicKey, curve };
  await client.call('POST /dp/register', { body });
}

/** What a driver's device does at the door: draws a nonce, signs, and submits. */
export async function proveDelivery(
  client: DoorstepClient,
  device: DriverDevice,
  door: DoorCode & { readonly counter: number; readonly evidenceHashes?: readonly string[] },
): Promise<{ eventId: string; orderId: string }> {
  const who = { session_id: door.sessionId, dp_id: device.driverId };
  const { challenge_nonce, order_id, customer_id } = await client.call(
    'POST /sessions/{id}/challenge',
    {
      path: { id: door.sessionId },
      body: { dp_id: device.driverId },
    },
  );

  const claims = {
    ...who,
    challenge_nonce,
    timestamp: new Date().toISOString(),
    ephemeral_token_hash: hashToken(door.token),
    order_id,
    customer_id,
    evidence_hashes: [...(door.evidenceHashes ?? [])],
    counter: door.counter,
  };
  const body = { ...who, signed_blob: signProof(claims, device.key) };
  const proof = await client.call('POST /deliveries', { body });
  return { eventId: proof.event_id, orderId: order_id };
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
