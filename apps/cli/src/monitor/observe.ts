// One look at the log and the contract. Nothing that the operator says is taken on trust.
import { messageOf } from '@doorstep/kernel';
import {
  type NoteVerifier,
  openCheckpoint,
  type TreeHead,
  verifyConsistency,
} from '@doorstep/merkle';

export interface Sources {
  readonly logKey: NoteVerifier;
  checkpoint(): Promise<string>;
  consistency(from: bigint, to: bigint): Promise<Uint8Array[]>;
  anchored(): Promise<TreeHead>;
}

export type Observation =
  | { readonly kind: 'agreed'; readonly note: string; readonly size: bigint }
  | { readonly kind: 'unsettled'; readonly why: string; readonly note?: string }
  | { readonly kind: 'fork'; readonly why: string; readonly note: string };

async function isOneHistory(sources: Sources, a: TreeHead, b: TreeHead): Promise<boolean> {
  const [older, newer] = a.size <= b.size ? [a, b] : [b, a];
  if (older.size === 0n) return true;
  const proof = older.size === newer.size ? [] : await sources.consistency(older.size, newer.size);
  return verifyConsistency(older, newer, proof);
}

/** `earlier` is the largest checkpoint that was seen before. A sight's `note` can take its place. */
export async function observe(sources: Sources, earlier: string | null): Promise<Observation> {
  try {
    const anchored = await sources.anchored();
    const note = await sources.checkpoint();
    const head = openCheckpoint(note, sources.logKey);
    const before = earlier === null ? head : openCheckpoint(earlier, sources.logKey);
    const others = [
      ['the checkpoint seen before', before],
      ["the contract's", anchored],
    ] as const;
    for (const [name, other] of others) {
      if (await isOneHistory(sources, other, head)) continue;
      const why = `the log's checkpoint of size ${head.size} does not agree with ${name}, of size ${other.size}`;
      return { kind: 'fork', why, note };
    }
    if (head.size < before.size) {
      return { kind: 'unsettled', why: `the log went back from ${before.size} to ${head.size}` };
    }
    if (head.size === anchored.size) return { kind: 'agreed', note, size: head.size };
    const why = `the log shows ${head.size} entries and the contract ${anchored.size}`;
    return { kind: 'unsettled', why, note };
  } catch (error) {
    return { kind: 'unsettled', why: `no answer that can be checked: ${messageOf(error)}` };
  }
}
