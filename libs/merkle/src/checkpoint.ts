// Signed tree heads: c2sp.org/tlog-checkpoint. A Doorstep log's origin is its key's name.
import { base64 } from '@scure/base';
import { MalformedText, readCount, readHash } from './encoding.js';
import { type NoteSigner, type NoteVerifier, openNote } from './note.js';
import type { TreeHead } from './verify.js';

export function signCheckpoint(tree: TreeHead, signer: NoteSigner): string {
  return signer.sign(`${signer.name}\n${tree.size}\n${base64.encode(tree.root)}\n`);
}

export function openCheckpoint(note: string, verifier: NoteVerifier): TreeHead {
  const [origin, size, root] = openNote(note, verifier).split('\n');
  if (origin !== verifier.name) throw new MalformedText('it is the checkpoint of another log');
  return { size: readCount(size ?? '', 'its size'), root: readHash(root ?? '', 'its root') };
}
