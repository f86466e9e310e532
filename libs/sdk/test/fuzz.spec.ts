// Whatever comes in, a parser refuses with its own error or reads it, and nothing altered verifies.
import { Unreadable } from '@doorstep/kernel';
import * as merkle from '@doorstep/merkle';
import * as receipts from '@doorstep/receipt';
import { p256 } from '@noble/curves/nist.js';
import fc from 'fast-check';
import { editedBytes, editedJson, editedText } from './mutations.js';

const { MalformedText } = merkle;
const anyBytes = fc.uint8Array({ maxLength: 80 });
const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.json({ maxDepth: 2 }));
const utf8 = (text) => Buffer.from(text);
const base64 = (bytes) => Buffer.from(bytes).toString('base64');

const signer = merkle.noteSigner('example.com/log', new Uint8Array(32).fill(1));
const logKey = merkle.parseVerifierKey(signer.verifierKey);
const secret = new Uint8Array(32).fill(2);
const key = {
  curve: 'p256',
  secretKey: Buffer.from(secret).toString('hex'),
  publicKey: Buffer.from(p256.getPublicKey(secret, false)).toString('hex'),
};
const door = {
  sessionId: '01900000-0000-7000-8000-000000000001',
  token: 'ab'.repeat(16),
  evidenceConsent: true,
};
const claims = {
  session_id: door.sessionId,
  order_id: 'order-1',
  dp_id: 'driver-1',
  challenge_nonce: 'nonce-1',
  timestamp: '2026-03-01T18:30:00Z',
  ephemeral_token_hash: receipts.hashToken(door.token),
  evidence_hashes: ['sha256:photo'],
  ranging: { method: 'UWB', distance_metres: 1.5 },
};
const signedClaims = { ...claims, counter: 1, position: { latitude: 52, longitude: 13 } };
const message = JSON.stringify(signedClaims);
const signature = receipts.signMessage(message, key);
const registered = { public_key: key.publicKey, curve: key.curve };
const record = {
  ...claims,
  event_id: 'event-1',
  tenant_id: 'north',
  customer_id: 'customer-1',
  dp_public_key: key.publicKey,
  dp_curve: key.curve,
  signed_message: message,
  dp_signature: signature,
  assurance: {
    channel: 'UWB',
    token: 'static',
    challenge: 'online',
    activated_by: 'partner',
    customer_signature: 'device_key',
  },
  customer_signature: {
    ...registered,
    kind: 'device_key',
    key_registered_at: '2026-03-01T08:00:00Z',
    signature: receipts.signMessage(receipts.coSignedMessage(claims), key),
  },
  backend_received_at: '2026-03-01T18:30:01Z',
};
const registration = {
  ...registered,
  record_type: 'key_registration',
  tenant_id: 'north',
  dp_id: 'driver-1',
  registered_at: '2026-03-01T08:00:00Z',
};
const entries = [registration, record].map(receipts.hashRecord);
const leaves = entries.map(merkle.hashLeaf);
const frontier = await merkle.Frontier.at(0n, async () => []);
for (const entry of entries) frontier.append(entry);
const tree = { size: 2n, root: frontier.root() };
const checkpoint = merkle.signCheckpoint(tree, signer);
const proofOf = (at) =>
  merkle.formatTlogProof({ index: BigInt(at), siblings: [leaves[1 - at]], checkpoint });
const receipt = {
  version: 1,
  record,
  tlog_proof: proofOf(1),
  key_registration: { record: registration, tlog_proof: proofOf(0) },
  anchor: { chain_id: 1, contract: `0x${'ab'.repeat(20)}`, tx_hash: '0x01', block_number: 7 },
};

/** `read` must throw a `refusal`, or give what satisfies `holds`. Both must happen. */
async function fuzz({ sample, inputs, read, refusal, holds, numRuns = 500 }) {
  const seen = new Set();
  const property = fc.asyncProperty(fc.oneof(...inputs), async (input) => {
    let value;
    try {
      value = read(input);
    } catch (error) {
      if (!(error instanceof refusal)) throw error;
      seen.add('refused');
      return;
    }
    seen.add('read');
    await holds(value, input);
  });
  await fc.assert(property, { seed: 9162, numRuns, examples: [[sample]], endOnFailure: true });
  expect(seen).toEqual(new Set(['read', 'refused']));
}

test('a signed blob is unreadable, or verifies only with the message that was signed', () => {
  const sample = receipts.packSignedBlob(message, signature);
  const contents = { message, signature };
  return fuzz({
    sample,
    inputs: [
      anyText,
      editedText(sample),
      fc.oneof(anyBytes, editedBytes(utf8(JSON.stringify(contents)))).map(base64),
      editedJson(contents).map(utf8).map(base64),
      editedJson(signedClaims).map((text) => receipts.packSignedBlob(text, signature)),
    ],
    read: receipts.readSignedBlob,
    refusal: Unreadable,
    holds: (proof) =>
      expect(receipts.verifyMessage(proof.message, proof.signature, key)).toBe(
        proof.message === message && proof.signature === signature,
      ),
  });
});

test('a proof message is unreadable, or has a real time and can be hashed', () =>
  fuzz({
    sample: message,
    inputs: [anyText, editedText(message), editedJson(signedClaims)],
    read: receipts.readProofMessage,
    refusal: Unreadable,
    holds: (read) => {
      expect(Date.parse(read.timestamp.toUpperCase())).not.toBeNaN();
      expect(receipts.hashRecord(read)).toHaveLength(32);
    },
    numRuns: 1000,
  }));

test('a receipt is unreadable, fails a check, or holds the records that were logged', () => {
  const sample = utf8(JSON.stringify(receipt));
  // A check reports whatever it catches, so a crash inside one shows only in its words.
  const crash =
    /Cannot (read|convert)|is not (a function|iterable)|call stack|Invalid (array|time)/;
  return fuzz({
    sample,
    inputs: [
      fc.oneof(anyBytes, anyText.map(utf8)),
      editedBytes(sample),
      { arbitrary: editedJson(receipt).map(utf8), weight: 3 },
    ],
    read: receipts.readReceiptFile,
    refusal: Unreadable,
    holds: async (document, input) => {
      const { valid, checks } = await receipts.verifyReceipt(document, { logKey });
      for (const { detail } of checks) expect(detail).not.toMatch(crash);
      if (input === sample) expect(valid).toBe(true);
      // With no witness, nothing vouches for the anchor.
      if (valid) expect({ ...document, anchor: receipt.anchor }).toEqual(receipt);
    },
    numRuns: 200,
  });
});

test('a note is malformed, or opens to the checkpoint that was signed', () =>
  fuzz({
    sample: checkpoint,
    inputs: [anyText, { arbitrary: editedText(checkpoint), weight: 4 }],
    read: (note) => merkle.openCheckpoint(note, logKey),
    refusal: MalformedText,
    holds: (opened) => expect(opened).toEqual(tree),
  }));

test('a checkpoint that the log itself signed is malformed, or is read exactly', () => {
  const sample = merkle.openNote(checkpoint, logKey);
  return fuzz({
    sample,
    inputs: [editedText(sample)],
    read: (text) => merkle.openCheckpoint(signer.sign(text), logKey),
    refusal: MalformedText,
    holds: ({ size, root }, text) =>
      expect(text.split('\n').slice(0, 3)).toEqual([logKey.name, String(size), base64(root)]),
    numRuns: 80,
  });
});

test('an inclusion proof is malformed, or is written back the same', () =>
  fuzz({
    sample: receipt.tlog_proof,
    inputs: [anyText, { arbitrary: editedText(receipt.tlog_proof), weight: 4 }],
    read: merkle.parseTlogProof,
    refusal: MalformedText,
    holds: (proof, text) => expect(merkle.formatTlogProof(proof)).toBe(text),
  }));

test('a verifier key is malformed, or is the same key', () =>
  fuzz({
    sample: signer.verifierKey,
    inputs: [anyText, editedText(signer.verifierKey)],
    read: merkle.parseVerifierKey,
    refusal: MalformedText,
    holds: (read) => expect(read).toEqual(logKey),
  }));

const [doorBytes, doorText] = [receipts.encodeDoorCode(door), receipts.formatDoorCode(door)];
test.each([
  ['bytes', doorBytes, [anyBytes, editedBytes(doorBytes)], receipts.decodeDoorCode],
  ['text', doorText, [anyText, editedText(doorText)], receipts.parseDoorCode],
])('a door code as %s is unreadable, or survives being written again', (_, sample, inputs, read) =>
  fuzz({
    sample,
    inputs,
    read,
    refusal: Unreadable,
    holds: (code) => expect(receipts.parseDoorCode(receipts.formatDoorCode(code))).toEqual(code),
  }),
);

test('a typed code is unreadable, or eight characters of its alphabet', () =>
  fuzz({
    sample: 'ab0l-2345',
    inputs: [anyText, editedText('ab0l-2345')],
    read: receipts.readTypedCode,
    refusal: Unreadable,
    holds: (code) => expect(code).toMatch(/^[0-9A-HJKMNP-TV-Z]{8}$/),
  }));
