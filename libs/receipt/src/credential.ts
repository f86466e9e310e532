// A proof as a W3C Verifiable Credential 2.0, secured with the eddsa-jcs-2022 cryptosuite.
import { ed25519 } from '@noble/curves/ed25519.js';
import { concatBytes } from '@noble/hashes/utils.js';
import { base58 } from '@scure/base';
import { z } from 'zod';
import { hashRecord, hexHashOfRecord, type ProofRecord } from './record.js';

const ED25519_MULTICODEC = Uint8Array.of(0xed, 0x01);
/** The vocabulary is inline, so that checking a credential fetches nothing. */
const CONTEXT = ['https://www.w3.org/ns/credentials/v2', { '@vocab': 'urn:doorstep:vocabulary:' }];

export const credential = z.looseObject({
  '@context': z.array(z.unknown()),
  id: z.string(),
  type: z.array(z.string()),
  issuer: z.string(),
  validFrom: z.string(),
  credentialSubject: z.looseObject({}),
  proof: z.looseObject({}),
});
export type Credential = z.output<typeof credential>;

export function didKeyOf(seed: Uint8Array): string {
  return `did:key:z${base58.encode(concatBytes(ED25519_MULTICODEC, ed25519.getPublicKey(seed)))}`;
}

/** The same record and seed always give the same credential. */
export function issueCredential(record: ProofRecord, seed: Uint8Array): Credential {
  const issuer = didKeyOf(seed);
  const document = {
    '@context': CONTEXT,
    id: `urn:uuid:${record.event_id}`,
    type: ['VerifiableCredential', 'ProofOfDeliveryCredential'],
    issuer,
    validFrom: record.backend_received_at,
    credentialSubject: { ...record, anchor_hash: `0x${hexHashOfRecord(record)}` },
  };
  const options = {
    '@context': CONTEXT,
    type: 'DataIntegrityProof',
    cryptosuite: 'eddsa-jcs-2022',
    created: record.backend_received_at,
    verificationMethod: `${issuer}#${issuer.slice('did:key:'.length)}`,
    proofPurpose: 'assertionMethod',
  };
  // Data Integrity EdDSA Cryptosuites, section 3.3.4: the hash of the options comes first.
  const signature = ed25519.sign(concatBytes(hashRecord(options), hashRecord(document)), seed);
  return { ...document, proof: { ...options, proofValue: `z${base58.encode(signature)}` } };
}
