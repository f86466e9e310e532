import { createHash } from 'node:crypto';
import fc from 'fast-check';
import {
  consistencyProof,
  Frontier,
  hashLeaf,
  inclusionProof,
  rootAt,
  verifyConsistency,
  verifyInclusion,
} from './index.js';

// The recursive definitions of RFC 9162, section 2.1, on another SHA-256.
const sha = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();
const half = (list) => 2 ** Math.ceil(Math.log2(list.length) - 1);
function naiveRoot(list) {
  if (list.length === 0) return sha();
  if (list.length === 1) return sha(Buffer.of(0), list[0]);
  const k = half(list);
  return sha(Buffer.of(1), naiveRoot(list.slice(0, k)), naiveRoot(list.slice(k)));
}
function naivePath(m, list) {
  if (list.length === 1) return [];
  const k = half(list);
  return m < k
    ? [...naivePath(m, list.slice(0, k)), naiveRoot(list.slice(k))]
    : [...naivePath(m - k, list.slice(k)), naiveRoot(list.slice(0, k))];
}
function naiveProof(m, list, whole = true) {
  if (m === list.length) return whole ? [] : [naiveRoot(list)];
  const k = half(list);
  return m <= k
    ? [...naiveProof(m, list.slice(0, k), whole), naiveRoot(list.slice(k))]
    : [...naiveProof(m - k, list.slice(k), false), naiveRoot(list.slice(0, k))];
}

const hex = (hashes) => hashes.map((hash) => Buffer.from(hash).toString('hex'));
const flip = (hash) => Uint8Array.from(hash, (byte, at) => (at === 7 ? byte ^ 1 : byte));

/** Appends in batches, starting each from the stored hashes as the service does. */
async function store(entries, batchSize) {
  const rows = [];
  const read = async (subtrees) => subtrees.map(({ last, level }) => rows[Number(last)][level]);
  while (rows.length < entries.length) {
    const frontier = await Frontier.at(BigInt(rows.length), read);
    const batch = entries.slice(rows.length, rows.length + batchSize);
    rows.push(...batch.map((entry) => frontier.append(entry)));
  }
  return read;
}

const logs = fc
  .record({ size: fc.integer({ min: 1, max: 300 }), salt: fc.nat(), batch: fc.nat(40) })
  .map(({ size, salt, batch }) => ({
    entries: Array.from({ length: size }, (_, at) => sha(Buffer.from(`${salt}/${at}`))),
    batchSize: batch + 1,
  }));
const seeded = { seed: 9162, numRuns: 200 };

test('roots and inclusion proofs equal the naive ones, and only they verify', async () => {
  const property = fc.asyncProperty(logs, fc.nat(), async ({ entries, batchSize }, pick) => {
    const read = await store(entries, batchSize);
    const at = pick % entries.length;
    const size = BigInt(entries.length);
    const tree = { size, root: await rootAt(size, read) };
    const proof = await inclusionProof(BigInt(at), size, read);
    expect(hex([tree.root])).toEqual(hex([naiveRoot(entries)]));
    expect(hex(proof)).toEqual(hex(naivePath(at, entries)));

    const leaf = { index: BigInt(at), hash: hashLeaf(entries[at]) };
    expect(verifyInclusion(leaf, tree, proof)).toBe(true);
    expect(verifyInclusion({ ...leaf, index: leaf.index + 1n }, tree, proof)).toBe(false);
    expect(verifyInclusion({ ...leaf, hash: flip(leaf.hash) }, tree, proof)).toBe(false);
    expect(verifyInclusion(leaf, tree, [...proof, tree.root])).toBe(false);
    proof.forEach((hash, n) => {
      expect(verifyInclusion(leaf, tree, proof.with(n, flip(hash)))).toBe(false);
    });
  });
  await fc.assert(property, seeded);
});

test('consistency proofs equal the naive ones, and a fork never verifies', async () => {
  const property = fc.asyncProperty(logs, fc.nat(), async ({ entries, batchSize }, pick) => {
    const read = await store(entries, batchSize);
    const from = 1 + (pick % entries.length);
    const older = { size: BigInt(from), root: await rootAt(BigInt(from), read) };
    const newer = { size: BigInt(entries.length), root: naiveRoot(entries) };
    const proof = await consistencyProof(older.size, newer.size, read);
    expect(hex(proof)).toEqual(hex(naiveProof(from, entries)));
    expect(verifyConsistency(older, newer, proof)).toBe(true);

    const fork = entries.with(pick % from, sha(Buffer.from('rewritten')));
    const forked = { size: newer.size, root: naiveRoot(fork) };
    expect(verifyConsistency(older, forked, naiveProof(from, fork))).toBe(false);
    expect(verifyConsistency(older, forked, proof)).toBe(false);
  });
  await fc.assert(property, seeded);
});

test('a proof in a tree of 2^60 entries takes one read of at most 120 hashes', async () => {
  const reads = [];
  const read = async (subtrees) => (reads.push(subtrees.length), subtrees.map(() => sha()));
  await inclusionProof(5n, 2n ** 60n - 1n, read);
  await consistencyProof(5n, 2n ** 60n - 1n, read);
  expect(reads).toEqual([118, 119]);
});
