import { EMPTY_ROOT, type Hash, hashChildren, hashLeaf } from './hashing.js';

/**
 * The perfect subtree of 2^level leaves that ends with leaf `last`. Appending that leaf completes
 * it, and its hash never changes afterwards, so these are all that a log needs to store.
 */
export interface Subtree {
  readonly last: bigint;
  readonly level: number;
}

/** Fetches stored hashes, in the order asked. Each function below calls it once. */
export type ReadSubtrees = (subtrees: readonly Subtree[]) => Promise<Hash[]>;

/** The leaves from `start` up to, and without, `end`: D[start:end] in RFC 9162. */
type Span = readonly [start: bigint, end: bigint];

/** The right edge of a tree: enough to append to it and to know its root. */
export class Frontier {
  private constructor(
    private count: bigint,
    private readonly edge: Hash[],
  ) {}

  static async at(size: bigint, read: ReadSubtrees): Promise<Frontier> {
    return new Frontier(size, [...(await read(subtreesOf([0n, size])))]);
  }

  get size(): bigint {
    return this.count;
  }

  /** Returns the hashes of the subtrees that the entry completes, by level. Store them. */
  append(entry: Uint8Array): Hash[] {
    let hash = hashLeaf(entry);
    const completed = [hash];
    // As in adding one to a binary number, each trailing 1 carries.
    for (let carry = this.count; carry & 1n; carry >>= 1n) {
      const left = this.edge.pop();
      if (!left) throw new Error('The stored tree is missing a subtree');
      hash = hashChildren(left, hash);
      completed.push(hash);
    }
    this.edge.push(hash);
    this.count++;
    return completed;
  }

  root(): Hash {
    return fold(this.edge);
  }
}

export async function rootAt(size: bigint, read: ReadSubtrees): Promise<Hash> {
  return (await Frontier.at(size, read)).root();
}

/** PATH(index, D[size]) of RFC 9162, section 2.1.3.1: siblings from the leaf upward. */
export function inclusionProof(index: bigint, size: bigint, read: ReadSubtrees): Promise<Hash[]> {
  if (index < 0n || index >= size) throw new RangeError(`No leaf ${index} in a tree of ${size}`);
  const siblings: Span[] = [];
  for (let [start, end] = [0n, size]; end - start > 1n;) {
    const middle = split(start, end);
    siblings.unshift(index < middle ? [middle, end] : [start, middle]);
    [start, end] = index < middle ? [start, middle] : [middle, end];
  }
  return hashSpans(siblings, read);
}

/** PROOF(from, D[to]) of RFC 9162, section 2.1.4.1. Every tree extends the empty one. */
export function consistencyProof(from: bigint, to: bigint, read: ReadSubtrees): Promise<Hash[]> {
  if (from < 0n || from > to) throw new RangeError(`A tree of ${to} cannot extend one of ${from}`);
  if (from === 0n) return Promise.resolve([]);
  const spans: Span[] = [];
  let [start, end] = [0n, to];
  while (end !== from) {
    const middle = split(start, end);
    spans.unshift(from <= middle ? [middle, end] : [start, middle]);
    [start, end] = from <= middle ? [start, middle] : [middle, end];
  }
  // When the old tree is one whole subtree, the verifier already has its hash.
  if (start !== 0n) spans.unshift([start, end]);
  return hashSpans(spans, read);
}

/** Where a span's left child ends: after the largest power of two below its length. */
function split(start: bigint, end: bigint): bigint {
  return start + (1n << BigInt(floorLog2(end - start - 1n)));
}

function floorLog2(value: bigint): number {
  return value.toString(2).length - 1;
}

function subtreesOf([start, end]: Span): Subtree[] {
  const subtrees: Subtree[] = [];
  while (start < end) {
    const level = floorLog2(end - start);
    start += 1n << BigInt(level);
    subtrees.push({ last: start - 1n, level });
  }
  return subtrees;
}

function fold(hashes: readonly Hash[]): Hash {
  if (hashes.length === 0) return EMPTY_ROOT;
  return hashes.reduceRight((right, left) => hashChildren(left, right));
}

async function hashSpans(spans: readonly Span[], read: ReadSubtrees): Promise<Hash[]> {
  const groups = spans.map(subtreesOf);
  const hashes = [...(await read(groups.flat()))];
  return groups.map((group) => fold(hashes.splice(0, group.length)));
}
