import { DoorstepClient, type DriverDevice } from '@doorstep/sdk';
import { toHex } from '../../shared/browser.js';
import { type Device, read, write } from './store.js';

/** The queue does the retrying. A weak signal must not keep a driver waiting at a door. */
export function clientOf({ apiKey }: Pick<Device, 'apiKey'>, timeoutMs = 30_000): DoorstepClient {
  return new DoorstepClient({ url: location.origin, key: apiKey, retryForMs: 0, timeoutMs });
}

export function signerOf({ driverId, privateKey, publicKey }: Device): DriverDevice {
  const sign = async (message: string): Promise<string> =>
    toHex(
      await crypto.subtle.sign(
        { name: 'ECDSA', hash: 'SHA-256' },
        privateKey,
        new TextEncoder().encode(message),
      ),
    );
  return { driverId, key: { curve: 'p256', publicKey, sign } };
}

let unclaimed: Promise<CryptoKeyPair> | undefined;

/** Takes the code, or the link that holds it. */
export async function enrol(scanned: string): Promise<void> {
  const code = scanned.replace(/^.*#enrol=/, '').trim();
  const { device: before, queue } = await read();
  // A code goes to the first key that claims it, so a second try must bring the same one.
  const keys = await (unclaimed ??= crypto.subtle.generateKey(
    { name: 'ECDSA', namedCurve: 'P-256' },
    false,
    ['sign'],
  ));
  const publicKey = toHex(await crypto.subtle.exportKey('raw', keys.publicKey));
  const { driver_id: driverId, key: apiKey } = await new DoorstepClient({
    url: location.origin,
    retryForMs: 10_000,
  }).call('POST /enrolments', { body: { code, public_key: publicKey, curve: 'p256' } });
  unclaimed = undefined;

  const isSameDriver = before?.driverId === driverId;
  const problem = `This is the work of ${before?.driverId ?? ''}, and was never sent. Tell the dispatcher.`;
  await write({
    put: isSameDriver ? [] : queue.map((item) => ({ ...item, problem })),
    facts: () => ({
      device: { driverId, apiKey, privateKey: keys.privateKey, publicKey },
      kits: {},
      ...(!isSameDriver && { work: null, progress: {}, cash: null }),
    }),
  });
  // Asks the browser not to clear the queue when the phone runs short of space.
  void navigator.storage.persist();
}
