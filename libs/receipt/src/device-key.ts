import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bytesToHex, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';

export const CURVES = ['secp256k1', 'p256'] as const;
export type Curve = (typeof CURVES)[number];

const ECDSA = { secp256k1, p256 };

export interface DevicePublicKey {
  readonly curve: Curve;
  /** A SEC1 point in hex, compressed or not. */
  readonly publicKey: string;
}

export interface DeviceKeyPair extends DevicePublicKey {
  readonly secretKey: string;
}

export function generateDeviceKey(curve: Curve = 'secp256k1'): DeviceKeyPair {
  const secretKey = ECDSA[curve].utils.randomSecretKey();
  const publicKey = ECDSA[curve].getPublicKey(secretKey, false);
  return { curve, publicKey: bytesToHex(publicKey), secretKey: bytesToHex(secretKey) };
}

/** The uncompressed form, in which equal keys compare equal. Null if it is not on the curve. */
export function uncompressedPoint({ curve, publicKey }: DevicePublicKey): string | null {
  try {
    return ECDSA[curve].Point.fromHex(publicKey).toHex(false);
  } catch {
    return null;
  }
}

/** ECDSA over one SHA-256 of the message's UTF-8 bytes, as r‖s in hex. */
export function signMessage(message: string, key: DeviceKeyPair): string {
  return bytesToHex(ECDSA[key.curve].sign(utf8ToBytes(message), hexToBytes(key.secretKey)));
}

/** Accepts a high S: WebCrypto and most phones produce one half of the time. */
export function verifyMessage(message: string, signature: string, key: DevicePublicKey): boolean {
  try {
    const publicKey = hexToBytes(key.publicKey);
    return ECDSA[key.curve].verify(hexToBytes(signature), utf8ToBytes(message), publicKey, {
      lowS: false,
    });
  } catch {
    return false;
  }
}

/** The `signed_blob` of a proof. */
export function packSignedBlob(message: string, signature: string): string {
  return base64.encode(utf8ToBytes(JSON.stringify({ message, signature })));
}
