import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';

export type Hash = Uint8Array;

export const HASH_BYTES = 32;

// RFC 9162, section 2.1.1. The prefixes keep a leaf from passing as an inner node.
const LEAF = Uint8Array.of(0);
const NODE = Uint8Array.of(1);

export const EMPTY_ROOT: Hash = sha256(new Uint8Array());

export function hashLeaf(entry: Uint8Array): Hash {
  return sha256(concatBytes(LEAF, entry));
}

export function hashChildren(left: Hash, right: Hash): Hash {
  return sha256(concatBytes(NODE, left, right));
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}
