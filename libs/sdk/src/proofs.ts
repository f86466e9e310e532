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
  await client.post('/dp/register', { dp_id: device.driverId, public_key: publicKey, curve });
}

/** What a driver's device does at the door: draws a nonce, signs, and submits. */
export async function proveDelivery(
  client: DoorstepClient,
  device: DriverDevice,
  door: DoorCode & { readonly counter: number; readonly evidenceHashes?: readonly string[] },
): Promise<{ eventId: string; orderId: string }> {
  const who = { session_id: door.sessionId, dp_id: device.driverId };
  const { challenge_nonce, order_id, customer_id } = await client.post<{
    challenge_nonce: string;
    order_id: string;
    customer_id: string;
  }>(`/sessions/${encodeURIComponent(door.sessionId)}/challenge`, { dp_id: device.driverId });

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
  const proof = await client.post<{ event_id: string }>('/deliveries', body);
  return { eventId: proof.event_id, orderId: order_id };
}

export async function waitForReceipt(
  client: DoorstepClient,
  eventId: string,
  timeoutMs = 60_000,
): Promise<Receipt> {
  const started = Date.now();
  for (;;) {
    const answer = await client.get<Receipt | { status: 'pending' }>(
      `/deliveries/${encodeURIComponent(eventId)}/receipt`,
    );
    if ('record' in answer) return answer;
    const waitedMs = Date.now() - started;
    if (waitedMs > timeoutMs) throw new Error(`The proof ${eventId} is kept, but not yet anchored`);
    await pause(Math.min(5000, 100 + waitedMs / 4));
  }
}
