// An inclusion proof together with its checkpoint: c2sp.org/tlog-proof.
import { base64 } from '@scure/base';
import { MalformedText, readCount, readHash } from './encoding.js';
import type { Hash } from './hashing.js';

const HEADER = 'c2sp.org/tlog-proof@v1';
const MAX_SIBLINGS = 64;

export interface TlogProof {
  readonly index: bigint;
  readonly siblings: readonly Hash[];
  /** The signed note, not yet verified. */
  readonly checkpoint: string;
}

export function formatTlogProof({ index, siblings, checkpoint }: TlogProof): string {
  const hashes = siblings.map((hash) => base64.encode(hash));
  return [HEADER, `index ${index}`, ...hashes, '', checkpoint].join('\n');
}

/** The format's optional `extra` line is refused: nothing signs it, and Doorstep writes none. */
export function parseTlogProof(text: string): TlogProof {
  const gap = text.indexOf('\n\n');
  if (gap < 0) throw new MalformedText('the proof has no checkpoint');
  const [header, indexLine, ...hashes] = text.slice(0, gap).split('\n');
  if (header !== HEADER) throw new MalformedText(`the proof does not start with ${HEADER}`);
  if (!indexLine?.startsWith('index ')) throw new MalformedText('the proof has no index line');
  if (hashes.length > MAX_SIBLINGS) throw new MalformedText('the proof has too many hashes');
  return {
    index: readCount(indexLine.slice('index '.length), "the proof's index"),
    siblings: hashes.map((line) => readHash(line, 'a hash in the proof')),
    checkpoint: text.slice(gap + 2),
  };
}
