import { generateDeviceKey, signMessage, verifyMessage } from '@doorstep/receipt';
import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { signatureHolds } from './signatures.js';

const hex = (value) => value.toString(16).padStart(64, '0');

test.each([
  ['secp256k1', secp256k1],
  ['p256', p256],
])("on %s the server's check and the receipt's agree, a high S included", (curve, { Point }) => {
  const order = Point.Fn.ORDER;
  const property = fc.property(
    fc.string({ unit: 'grapheme' }),
    fc.boolean(),
    (message, compress) => {
      const pair = generateDeviceKey(curve);
      const key = { curve, publicKey: Point.fromHex(pair.publicKey).toHex(compress) };
      const signature = signMessage(message, pair);
      const [r, s] = [signature.slice(0, 64), signature.slice(64)].map((half) =>
        BigInt(`0x${half}`),
      );
      for (const [text, candidate, holds] of [
        [message, signature, true],
        [message, hex(r) + hex(order - s), true],
        [`${message} `, signature, false],
        [message, hex(s) + hex(r), false],
        [message, hex(r) + hex(0n), false],
        [message, hex(0n) + hex(0n), false],
        [message, hex(r) + hex(order), false],
        [message, 'f'.repeat(128), false],
      ]) {
        const verdicts = [signatureHolds, verifyMessage].map((check) =>
          check(text, candidate, key),
        );
        expect(verdicts).toEqual([holds, holds]);
      }
    },
  );
  fc.assert(property, { seed: 256, numRuns: 25 });
});
