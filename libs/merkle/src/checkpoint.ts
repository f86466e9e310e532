// Signed tree heads: c2sp.org/tlog-checkpoint. A Doorstep log's origin is its key's name.
import { base64 } from '@scure/base';
import { MalformedText, readCount, readHash } from './encoding.js';
import { type NoteSigner, type NoteVerifier, openNote } from './note.js';
import type { TreeHead } from './verify.js';

export function signCheckpoint(tree: TreeHead, signer: NoteSigner): string {
  return signer.sign(`${signer.name}\n${tree.size}\n${base64.encode(tree.root)}\n`);
}

export function openCheckpoint(note: string, verifier: NoteVerifier): TreeHead {
  const text = openNote(note, verifier);
  if (text.split('\n')[0] !== verifier.name) {
    throw new MalformedText('it is the checkpoint of another log');
  }
  return unverifiedTreeHead(text);
}

/** Checks no signature. Trust the result only as far as something else vouches for it. */
export function unverifiedTreeHead(note: string): TreeHead {
  const [, size, root] = note.split('\n');
  return { size: readCount(size ?? '', 'its size'), root: readHash(root ?? '', 'its root') };
}
