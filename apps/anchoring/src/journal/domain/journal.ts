// The journal holds each checkpoint's new entries, and the checkpoint that they follow. A batch that
// was published but never anchored may be followed by another for the same place, so the history is
// the one that leads to the root on the chain.
import type { batchSealed, PayloadOf } from '@doorstep/messages';

export type JournalPart = PayloadOf<typeof batchSealed>;
export type Head = JournalPart['checkpoint'];

export interface Batch extends Pick<JournalPart, 'verifier_key' | 'previous' | 'checkpoint'> {
  /** By first index, which drops a part that was published twice. */
  readonly parts: Map<number, JournalPart>;
}

export class Journal {
  private readonly batches = new Map<string, Batch[]>();

  add(part: JournalPart): void {
    const { verifier_key, previous, checkpoint } = part;
    const rivals = this.batches.get(checkpoint.root) ?? [];
    let batch = rivals.find((each) => each.previous.root === previous.root);
    if (!batch) rivals.push((batch = { verifier_key, previous, checkpoint, parts: new Map() }));
    batch.parts.set(part.first_index, part);
    this.batches.set(checkpoint.root, rivals);
  }

  /** The batches from a checkpoint that `isKnown` up to `head`, oldest first. Null if one is missing. */
  pathTo(head: Head, isKnown: (head: Head) => boolean): Batch[] | null {
    const path: Batch[] = [];
    for (let at = head; at.size > 0 && !isKnown(at);) {
      const batch = this.batches.get(at.root)?.at(-1);
      if (!batch || batch.previous.size >= at.size) return null;
      path.push(batch);
      at = batch.previous;
    }
    return path.reverse();
  }
}
