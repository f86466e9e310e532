import { DataIntegrityProof } from '@digitalbazaar/data-integrity';
import { createVerifyCryptosuite } from '@digitalbazaar/eddsa-jcs-2022-cryptosuite';
import { securityLoader } from '@digitalbazaar/security-document-loader';
import { verifyCredential } from '@digitalbazaar/vc';
import { issueCredential } from './credential.js';

const record = {
  event_id: '019b3a7e-0000-7000-8000-000000000001',
  order_id: 'Bestellung <ä> 😀',
  assurance: { channel: 'QR' },
  backend_received_at: '2026-03-01T18:30:01.000Z',
};
const issued = () => issueCredential(record, new Uint8Array(32).fill(7));

async function isVerified(credential) {
  const suite = new DataIntegrityProof({ cryptosuite: createVerifyCryptosuite() });
  const result = await verifyCredential({
    credential,
    suite,
    documentLoader: securityLoader().build(),
  });
  return result.verified || String(result.error.errors?.[0] ?? result.error);
}

test("Digital Bazaar's library verifies our credential, with no network", async () => {
  expect(await isVerified(issued())).toBe(true);
});

test.each([
  ['subject', (vc) => (vc.credentialSubject.order_id = 'other')],
  ['time', (vc) => (vc.validFrom = '2026-02-01T18:30:01.000Z')],
  ['proof options', (vc) => (vc.proof.created = '2026-02-01T18:30:01.000Z')],
])('and rejects one whose %s was altered', async (_, alter) => {
  const credential = issued();
  alter(credential);
  expect(await isVerified(credential)).toContain('Invalid signature');
});
