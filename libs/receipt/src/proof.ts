// The message that a driver's device signs at the door, and the blob that carries it.
import {
  decodeText,
  describeFields,
  exactHandle,
  isStorable,
  parseFields,
  parseJson,
  text,
  timestamp,
  Unreadable,
} from '@doorstep/kernel';
import { base64nopad } from '@scure/base';
import { z } from 'zod';

export const MAX_BLOB_LENGTH = 16_384;

/** Older clients send hashes in several forms, for files that they never upload. */
export const evidenceHashes = z.array(text(200)).max(32);

export const ranging = z.object({
  method: z.enum(['BLE', 'UWB']),
  distance_metres: z.number().min(0).max(10_000),
});

const wellFormed = z.string().refine(isStorable, 'must be well-formed text');

const proofMessage = z.object({
  session_id: text(100),
  dp_id: exactHandle,
  challenge_nonce: text(200),
  timestamp,
  ephemeral_token_hash: z
    .string()
    .regex(/^(sha256:)?[0-9a-fA-F]{64}$/, 'must be a SHA-256 hash in hex')
    .transform((hash) => `sha256:${hash.slice(-64).toLowerCase()}`),
  order_id: wellFormed.optional(),
  customer_id: wellFormed.optional(),
  evidence_hashes: evidenceHashes.optional(),
  counter: z.int().min(0).optional(),
  ranging: ranging.optional(),
  position: z
    .object({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .optional(),
});

export type ProofMessage = z.output<typeof proofMessage>;

const blobContents = z.object({
  message: wellFormed,
  signature: z
    .string()
    .regex(/^[0-9a-fA-F]{128}$/, 'must be r and s in 128 hex digits')
    .toLowerCase(),
});

export interface SignedProof {
  /** Exactly what was signed. */
  readonly message: string;
  readonly signature: string;
  readonly claims: ProofMessage;
}

/** Reads a `signed_blob`, without checking its signature. Throws `Unreadable`. */
export function readSignedBlob(blob: string): SignedProof {
  const contents = read(blobContents, parseJson(decodeText(decodeBase64(blob))));
  try {
    return { ...contents, claims: readProofMessage(contents.message) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new Unreadable(`holds a message that ${error.message}`);
  }
}

export function readProofMessage(message: string): ProofMessage {
  return read(proofMessage, parseJson(message));
}

function read<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = parseFields(schema, value);
  if (parsed.errors) throw new Unreadable(`is not as expected: ${describeFields(parsed.errors)}`);
  return parsed.value;
}

function decodeBase64(blob: string): Uint8Array {
  try {
    // Android and MIME encoders wrap lines, and some encoders leave the padding out.
    return base64nopad.decode(blob.replace(/[\r\n]/g, '').replace(/={1,2}$/, ''));
  } catch {
    throw new Unreadable('is not base64');
  }
}
