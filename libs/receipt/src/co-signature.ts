// The customer's own signature over a session and its driver, by a device key or a passkey.
import { decodeText, isRecord, parseJson } from '@doorstep/kernel';
import { p256 } from '@noble/curves/nist.js';
import { equalBytes } from '@noble/curves/utils.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64urlnopad } from '@scure/base';
import { z } from 'zod';
import { CURVES, verifyMessage } from './device-key.js';

export const CUSTOMER_KEY_KINDS = ['device_key', 'passkey'] as const;

export const customerKeyRecord = z.looseObject({
  record_type: z.literal('customer_key_registration'),
  tenant_id: z.string(),
  customer_id: z.string(),
  kind: z.enum(CUSTOMER_KEY_KINDS),
  public_key: z.string(),
  curve: z.enum(CURVES),
  rp_id: z.string().optional(),
  registered_at: z.string(),
  salt: z.string().describe("Random, so that the record's hash cannot be guessed"),
});
export type CustomerKeyRecord = z.output<typeof customerKeyRecord>;

const key = {
  public_key: z.string(),
  curve: z.enum(CURVES),
  key_registered_at: z.string(),
  // A copy in the proof outlives the key's removal, and is erased with the proof.
  key_record: customerKeyRecord.optional().describe("The key's own entry in the log"),
};

export const coSignature = z.discriminatedUnion('kind', [
  z.looseObject({
    kind: z.literal('device_key'),
    ...key,
    signature: z.string().describe('r‖s in hex'),
  }),
  z.looseObject({
    kind: z.literal('passkey'),
    ...key,
    rp_id: z.string(),
    authenticator_data: z.string(),
    client_data_json: z.string(),
    signature: z.string().describe('DER. This and the two above are in base64url.'),
  }),
]);
export type CoSignature = z.output<typeof coSignature>;

export interface Handover {
  readonly session_id: string;
  readonly order_id: string;
  readonly dp_id: string;
}

/** What a device key signs. */
export function coSignedMessage({ session_id, order_id, dp_id }: Handover): string {
  return JSON.stringify({ dp_id, order_id, session_id, type: 'doorstep.co-signature' });
}

/** The challenge for `navigator.credentials.get`. */
export function passkeyChallenge(handover: Handover): Uint8Array<ArrayBuffer> {
  return new Uint8Array(sha256(utf8ToBytes(coSignedMessage(handover))));
}

/** Why it is no signature over this handover, or null if it is one. */
export function faultOfCoSignature(signed: CoSignature, handover: Handover): string | null {
  if (signed.kind === 'device_key') {
    const { curve, public_key: publicKey } = signed;
    const holds = verifyMessage(coSignedMessage(handover), signed.signature, { curve, publicKey });
    return holds ? null : 'the signature does not match this session, order and driver';
  }
  try {
    return faultOfAssertion(signed, base64urlnopad.encode(passkeyChallenge(handover)));
  } catch {
    return "the passkey's answer cannot be read";
  }
}

const [USER_PRESENT, USER_VERIFIED] = [0b001, 0b100];

/** Web Authentication, section 7.2, for ES256. */
function faultOfAssertion(
  signed: CoSignature & { kind: 'passkey' },
  challenge: string,
): string | null {
  const clientBytes = base64urlnopad.decode(signed.client_data_json);
  const data = base64urlnopad.decode(signed.authenticator_data);
  const client = parseJson(decodeText(clientBytes));
  if (!isRecord(client) || client.type !== 'webauthn.get' || client.challenge !== challenge) {
    return 'the passkey signed for another session, order or driver';
  }
  const site = `.${new URL(String(client.origin)).hostname}`;
  const isOwnSite = site.endsWith(`.${signed.rp_id}`) && client.crossOrigin !== true;
  if (!isOwnSite || !equalBytes(data.subarray(0, 32), sha256(utf8ToBytes(signed.rp_id)))) {
    return 'the passkey signed for another site';
  }
  const needed = USER_PRESENT | USER_VERIFIED;
  if (data.length < 37 || ((data[32] ?? 0) & needed) !== needed) {
    return 'the passkey did not verify its user';
  }
  const [signature, message] = [
    base64urlnopad.decode(signed.signature),
    concatBytes(data, sha256(clientBytes)),
  ];
  const holds = p256.verify(signature, message, hexToBytes(signed.public_key), {
    format: 'der',
    lowS: false,
  });
  return holds ? null : "the signature is not the passkey's";
}
