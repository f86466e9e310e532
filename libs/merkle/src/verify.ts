import { HASH_BYTES, type Hash, hashChildren, sameBytes } from './hashing.js';

export interface TreeHead {
  readonly size: bigint;
  readonly root: Hash;
}

/**
 * Walks a proof up from `node` in a level whose last node is `last`, as both algorithms of
 * RFC 9162 do. Null unless the proof ends exactly at the root.
 */
function climb(
  from: { node: bigint; last: bigint; hash: Hash },
  siblings: readonly Hash[],
): { root: Hash; leftOnly: Hash } | null {
  let { node, last } = from;
  let root = from.hash;
  let leftOnly = from.hash;
  for (const sibling of siblings) {
    if (last === 0n || sibling.length !== HASH_BYTES) return null;
    if (node & 1n || node === last) {
      root = hashChildren(sibling, root);
      leftOnly = hashChildren(sibling, leftOnly);
      // A node on the right edge has no sibling on the levels that it skips.
      while (!(node & 1n) && node !== 0n) [node, last] = [node >> 1n, last >> 1n];
    } else {
      root = hashChildren(root, sibling);
    }
    [node, last] = [node >> 1n, last >> 1n];
  }
  return last === 0n ? { root, leftOnly } : null;
}

/** RFC 9162, section 2.1.3.2. */
export function verifyInclusion(
  leaf: { index: bigint; hash: Hash },
  tree: TreeHead,
  proof: readonly Hash[],
): boolean {
  if (leaf.index < 0n || leaf.index >= tree.size || leaf.hash.length !== HASH_BYTES) return false;
  const top = climb({ node: leaf.index, last: tree.size - 1n, hash: leaf.hash }, proof);
  return top !== null && sameBytes(top.root, tree.root);
}

/** RFC 9162, section 2.1.4.2. A proof from the empty tree shows nothing, and is refused. */
export function verifyConsistency(
  older: TreeHead,
  newer: TreeHead,
  proof: readonly Hash[],
): boolean {
  if (older.size <= 0n || older.size > newer.size) return false;
  if (older.size === newer.size) return proof.length === 0 && sameBytes(older.root, newer.root);

  const olderIsPerfect = (older.size & (older.size - 1n)) === 0n;
  const [hash, ...siblings] = olderIsPerfect ? [older.root, ...proof] : proof;
  if (hash?.length !== HASH_BYTES) return false;
  let [node, last] = [older.size - 1n, newer.size - 1n];
  while (node & 1n) [node, last] = [node >> 1n, last >> 1n];

  const top = climb({ node, last, hash }, siblings);
  return top !== null && sameBytes(top.leftOnly, older.root) && sameBytes(top.root, newer.root);
}
