import { passkeyChallenge, type Schemas } from '@doorstep/sdk';
import { base64urlnopad } from '@scure/base';
import { toHex } from '../shared/browser.js';
import { client, type Tracking } from './link.js';

const ES256 = -7;
const POINT_BYTES = 65;

const encode = (bytes: ArrayBuffer): string => base64urlnopad.encode(new Uint8Array(bytes));

/** A passkey belongs to a host name, so a bare address cannot have one. */
export function canUsePasskeys(): boolean {
  return 'PublicKeyCredential' in window && !/^[\d.]+$|:/.test(location.hostname);
}

async function createPasskey({ customer_id, order_id }: Tracking): Promise<Schemas['CustomerKey']> {
  const random = (): Uint8Array<ArrayBuffer> => crypto.getRandomValues(new Uint8Array(32));
  const made = await navigator.credentials.create({
    publicKey: {
      rp: { name: 'Doorstep' },
      user: {
        id: random(),
        name: `Deliveries since order ${order_id}`,
        displayName: 'My deliveries',
      },
      // Nothing rests on this one: the key proves itself when it signs.
      challenge: random(),
      pubKeyCredParams: [{ type: 'public-key', alg: ES256 }],
      authenticatorSelection: { userVerification: 'required', residentKey: 'preferred' },
    },
  });
  const spki =
    made instanceof PublicKeyCredential &&
    made.response instanceof AuthenticatorAttestationResponse &&
    made.response.getPublicKey();
  if (!spki) throw new Error('This device made no passkey that can be used here.');
  const key = {
    public_key: toHex(spki.slice(-POINT_BYTES)),
    credential_id: made.id,
    rp_id: location.hostname,
  };
  return client.call('POST /customer-keys', { body: { customer_id, kind: 'passkey', ...key } });
}

/** Signs for this session and this driver, with the customer's passkey or else a new one. */
export async function coSignWithPasskey(
  order: Tracking,
  { session_id, dp_id }: { session_id: string; dp_id: string },
): Promise<void> {
  const { data } = await client.call('GET /customer-keys', {
    query: { customer_id: order.customer_id },
  });
  const known = data.filter(({ rp_id }) => rp_id === location.hostname);
  try {
    const keys = known.length > 0 ? known : [await createPasskey(order)];
    const answer = await navigator.credentials.get({
      publicKey: {
        challenge: passkeyChallenge({ session_id, order_id: order.order_id, dp_id }),
        userVerification: 'required',
        allowCredentials: keys.map((key) => ({
          type: 'public-key',
          id: new Uint8Array(base64urlnopad.decode(key.credential_id ?? '')),
        })),
      },
    });
    const key = keys.find(({ credential_id }) => credential_id === answer?.id);
    const signed = answer instanceof PublicKeyCredential && answer.response;
    if (!key || !(signed instanceof AuthenticatorAssertionResponse))
      throw new Error('The passkey did not sign.');
    await client.call('POST /sessions/{id}/co-signature', {
      path: { id: session_id },
      body: {
        customer_key_id: key.id,
        dp_id,
        signature: encode(signed.signature),
        authenticator_data: encode(signed.authenticatorData),
        client_data_json: encode(signed.clientDataJSON),
      },
    });
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    throw new Error('The passkey was not used. You can try again, or just show the code.', {
      cause: error,
    });
  }
}
