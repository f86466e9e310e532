// Signed notes with Ed25519 keys: c2sp.org/signed-note.
import { ed25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { MalformedText, readBase64 } from './encoding.js';
import { sameBytes } from './hashing.js';

const ED25519 = 0x01;
const MAX_SIGNATURES = 100;

export interface NoteVerifier {
  readonly name: string;
  readonly id: Uint8Array;
  readonly publicKey: Uint8Array;
}

export interface NoteSigner {
  readonly name: string;
  /** `NAME+hex(id)+base64(0x01 ‖ public key)`: what a verifier is given. */
  readonly verifierKey: string;
  sign(text: string): string;
}

export function isKeyName(name: string): boolean {
  return /^[^\s+\p{Cc}\p{Cs}]+$/u.test(name);
}

function keyId(name: string, typedKey: Uint8Array): Uint8Array {
  return sha256(concatBytes(utf8ToBytes(`${name}\n`), typedKey)).subarray(0, 4);
}

export function noteSigner(name: string, seed: Uint8Array): NoteSigner {
  if (!isKeyName(name)) throw new MalformedText('a key name has no spaces or plus signs');
  const typedKey = concatBytes(Uint8Array.of(ED25519), ed25519.getPublicKey(seed));
  const id = keyId(name, typedKey);
  return {
    name,
    verifierKey: `${name}+${bytesToHex(id)}+${base64.encode(typedKey)}`,
    sign(text) {
      const signature = ed25519.sign(utf8ToBytes(text), seed);
      return `${text}\n— ${name} ${base64.encode(concatBytes(id, signature))}\n`;
    },
  };
}

export function parseVerifierKey(verifierKey: string): NoteVerifier {
  const [, name, hexId, encoded] = /^([^+]+)\+([0-9a-f]{8})\+(.+)$/.exec(verifierKey) ?? [];
  if (!name || !encoded || !isKeyName(name)) {
    throw new MalformedText('the key does not have the form NAME+ID+KEY');
  }
  const typedKey = readBase64(encoded, 'the last part of the key');
  if (typedKey.length !== 33 || typedKey[0] !== ED25519) {
    throw new MalformedText('the key is not an Ed25519 key');
  }
  const id = keyId(name, typedKey);
  if (bytesToHex(id) !== hexId) throw new MalformedText('the id in the key does not match it');
  return { name, id, publicKey: typedKey.subarray(1) };
}

/** Returns the note's text if `verifier` signed it. Signatures by other keys are ignored. */
export function openNote(note: string, verifier: NoteVerifier): string {
  // eslint-disable-next-line no-control-regex -- the format forbids exactly these
  if (!note.isWellFormed() || /[\x00-\x09\x0b-\x1f]/.test(note)) {
    throw new MalformedText('the note holds a control character');
  }
  const gap = note.lastIndexOf('\n\n');
  if (gap < 0 || !note.endsWith('\n')) throw new MalformedText('the note has no signature block');
  const text = note.slice(0, gap + 1);
  const lines = note.slice(gap + 2, -1).split('\n');
  if (lines.length > MAX_SIGNATURES) throw new MalformedText('the note has too many signatures');

  const own = lines
    .map(readSignatureLine)
    .filter(({ name, id }) => name === verifier.name && sameBytes(id, verifier.id));
  if (own.length === 0) {
    throw new MalformedText(`it is not signed by ${verifier.name}+${bytesToHex(verifier.id)}`);
  }
  const holds = ({ signature }: { signature: Uint8Array }): boolean =>
    signature.length === 64 &&
    ed25519.verify(signature, utf8ToBytes(text), verifier.publicKey, { zip215: false });
  if (!own.every(holds)) throw new MalformedText('its signature does not match its text');
  return text;
}

function readSignatureLine(line: string): { name: string; id: Uint8Array; signature: Uint8Array } {
  const [, name, encoded] = /^— (\S+) (\S+)$/.exec(line) ?? [];
  if (!name || !encoded || !isKeyName(name)) throw new MalformedText('a signature line is broken');
  const bytes = readBase64(encoded, 'a signature');
  if (bytes.length <= 4) throw new MalformedText('a signature is too short');
  return { name, id: bytes.subarray(0, 4), signature: bytes.subarray(4) };
}
