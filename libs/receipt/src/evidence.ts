import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js';
import { base32nopad } from '@scure/base';

/** CID version 1, raw bytes, SHA-256, 32 bytes long. */
const CID_HEAD = Uint8Array.of(0x01, 0x55, 0x12, 0x20);

export function hashEvidence(bytes: Uint8Array): string {
  return `sha256:${bytesToHex(sha256(bytes))}`;
}

export function cidOf(hash: string): string {
  return `b${base32nopad.encode(concatBytes(CID_HEAD, hexToBytes(hash.slice(-64)))).toLowerCase()}`;
}

/** `sha256:HEX` for a hash in any form that clients send, a CID included. Null for anything else. */
export function readEvidenceAddress(address: string): string | null {
  const hex = /^(?:sha256:|0x)?([0-9a-f]{64})$/i.exec(address)?.[1];
  if (hex) return `sha256:${hex.toLowerCase()}`;
  if (!/^bafkrei[a-h][a-z2-7]{50}[aeimquy4]$/.test(address)) return null;
  const bytes = base32nopad.decode(address.slice(1).toUpperCase());
  return `sha256:${bytesToHex(bytes.subarray(CID_HEAD.length))}`;
}
