// Signatures as standardwebhooks.com specifies: `v1` is HMAC-SHA256 under a `whsec_` secret, and
// `v1a` is Ed25519 under a `whsk_` key that is checked with its `whpk_` half.
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';

const TOLERANCE_SECONDS = 300;
/** Bounds the work that a stranger's request can cause. */
const MAX_SIGNATURES = 8;

export type WebhookHeaders = Record<
  'webhook-id' | 'webhook-timestamp' | 'webhook-signature',
  string
>;
type AnyHeaders = Headers | Readonly<Record<string, string | string[] | undefined>>;

export class WebhookRefused extends Error {
  override readonly name = 'WebhookRefused';

  constructor(readonly code: 'headers_missing' | 'stale' | 'signature_invalid') {
    super(
      {
        headers_missing: 'It lacks webhook-id, webhook-timestamp or webhook-signature',
        stale: `Its webhook-timestamp is more than ${TOLERANCE_SECONDS} s from now`,
        signature_invalid: 'None of its signatures matches its body and a known key',
      }[code],
    );
  }
}

export function newWebhookSecret(): string {
  return `whsec_${base64.encode(randomBytes(32))}`;
}

export function newWebhookKeyPair(): { secretKey: string; publicKey: string } {
  const { secretKey, publicKey } = ed25519.keygen();
  return {
    secretKey: `whsk_${base64.encode(secretKey)}`,
    publicKey: `whpk_${base64.encode(publicKey)}`,
  };
}

/** Each key signs, so that a receiver can change keys without a gap. */
export function signWebhook(
  message: { id: string; body: string | Uint8Array; at?: Date },
  keys: readonly string[],
): WebhookHeaders {
  const timestamp = String(Math.floor((message.at?.getTime() ?? Date.now()) / 1000));
  const content = contentOf(message.id, timestamp, message.body);
  const signatures = keys.map((key) => {
    const { kind, bytes } = readKey(key, ['whsec', 'whsk']);
    if (kind === 'whsec') return `v1,${base64.encode(hmac(sha256, bytes, content))}`;
    // Some libraries keep the public half after the seed.
    return `v1a,${base64.encode(ed25519.sign(content, bytes.subarray(0, 32)))}`;
  });
  return {
    'webhook-id': message.id,
    'webhook-timestamp': timestamp,
    'webhook-signature': signatures.join(' '),
  };
}

/** Checks the body exactly as it arrived, and returns the message's id. Throws `WebhookRefused`. */
export function verifyWebhook(
  message: { headers: AnyHeaders; body: string | Uint8Array; now?: Date },
  keys: readonly string[],
): string {
  const { headers } = message;
  const [id, timestamp, signatures] = ['id', 'timestamp', 'signature'].map((name) =>
    String(
      (headers instanceof Headers ? headers.get(`webhook-${name}`) : headers[`webhook-${name}`]) ??
        '',
    ),
  );
  if (!id || !timestamp || !signatures) throw new WebhookRefused('headers_missing');
  const age = (message.now?.getTime() ?? Date.now()) / 1000 - Number(timestamp);
  if (!/^\d+$/.test(timestamp) || Math.abs(age) > TOLERANCE_SECONDS)
    throw new WebhookRefused('stale');

  const content = contentOf(id, timestamp, message.body);
  const offered = signatures.split(' ', MAX_SIGNATURES).map((each) => each.split(','));
  const holds = (key: string): boolean => {
    const { kind, bytes } = readKey(key, ['whsec', 'whpk']);
    const mac = kind === 'whsec' ? hmac(sha256, bytes, content) : null;
    return offered.some(([version, text = '']) => {
      if (version !== (mac ? 'v1' : 'v1a')) return false;
      try {
        const signature = base64.decode(text);
        if (mac) return equalBytes(signature, mac);
        return ed25519.verify(signature, content, bytes, { zip215: false });
      } catch {
        return false;
      }
    });
  };
  if (!keys.some(holds)) throw new WebhookRefused('signature_invalid');
  return id;
}

function contentOf(id: string, timestamp: string, body: string | Uint8Array): Uint8Array {
  const bytes = typeof body === 'string' ? utf8ToBytes(body) : body;
  return concatBytes(utf8ToBytes(`${id}.${timestamp}.`), bytes);
}

function readKey(key: string, kinds: readonly string[]): { kind: string; bytes: Uint8Array } {
  const [, kind = '', text = ''] = /^([a-z]+)_(.+)$/.exec(key) ?? [];
  if (!kinds.includes(kind)) throw new TypeError(`The key must start with ${kinds.join('_ or ')}_`);
  return { kind, bytes: base64.decode(text) };
}
