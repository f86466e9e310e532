// The same check as `verifyMessage` in the receipt library, on native code for the hot path.
import { createHash, createPublicKey, type KeyObject, verify } from 'node:crypto';
import { type DevicePublicKey, uncompressedPoint } from '@doorstep/receipt';
import { LRUCache } from 'lru-cache';
import secp256k1 from 'secp256k1';

const p256Keys = new LRUCache<string, KeyObject>({
  max: 10_000,
  memoMethod: (publicKey) => {
    const point = Buffer.from(uncompressedPoint({ curve: 'p256', publicKey }) ?? '', 'hex');
    const [x, y] = [point.toString('base64url', 1, 33), point.toString('base64url', 33)];
    return createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });
  },
});

export function signatureHolds(message: string, signature: string, key: DevicePublicKey): boolean {
  const bytes = Buffer.from(signature, 'hex');
  if (key.curve === 'p256') {
    const options = { key: p256Keys.memo(key.publicKey), dsaEncoding: 'ieee-p1363' } as const;
    return verify('sha256', Buffer.from(message), options, bytes);
  }
  const digest = createHash('sha256').update(message).digest();
  try {
    // libsecp256k1 takes only a low S, and throws on an r or s beyond the curve's order.
    const lowS = secp256k1.signatureNormalize(bytes);
    return secp256k1.ecdsaVerify(lowS, digest, Buffer.from(key.publicKey, 'hex'));
  } catch {
    return false;
  }
}
