import {
  formatTlogProof,
  Frontier,
  inclusionProof,
  noteSigner,
  parseVerifierKey,
  signCheckpoint,
} from '@doorstep/merkle';
import {
  coSignedMessage,
  generateDeviceKey,
  hashRecord,
  hashToken,
  signMessage,
} from '../src/index.js';

const signer = noteSigner('example.com/log', new Uint8Array(32).fill(1));
export const logKey = parseVerifierKey(signer.verifierKey);
export const contract = `0x${'ab'.repeat(20)}`;

/** An operator that logs whatever it is told to, so that each check is tested alone. */
export async function issue({
  signs = {},
  records = {},
  registers = {},
  customerKey = undefined,
  anchorsKeys = false,
} = {}) {
  const key = generateDeviceKey('p256');
  const claims = {
    session_id: 'session-1',
    dp_id: 'driver-1',
    challenge_nonce: 'nonce-1',
    timestamp: '2026-03-01T18:30:00Z',
    ephemeral_token_hash: hashToken('token'),
  };
  const message = JSON.stringify({ ...claims, ...signs });
  const record = {
    ...claims,
    event_id: 'event-1',
    tenant_id: 'tenant-1',
    order_id: 'Bestellung-ä',
    customer_id: 'customer-1',
    dp_public_key: key.publicKey,
    dp_curve: key.curve,
    signed_message: message,
    dp_signature: signMessage(message, key),
    evidence_hashes: ['sha256:photo'],
    assurance: { channel: 'QR', token: 'static', challenge: 'online', activated_by: 'partner' },
    backend_received_at: '2026-03-01T18:30:01Z',
    salt: '00ff',
    ...records,
  };
  if (customerKey !== undefined) coSign(record, customerKey);
  const registration = {
    record_type: 'key_registration',
    tenant_id: 'tenant-1',
    dp_id: 'driver-1',
    public_key: key.publicKey,
    curve: key.curve,
    registered_at: '2026-03-01T08:00:00Z',
    salt: 'ff00',
    ...registers,
  };
  const entries = [registration, record.customer_signature?.key_record ?? {}, record];
  const tree = await Frontier.at(0n, async () => []);
  const [rows, checkpoints] = [[], []];
  for (const entry of entries) {
    rows.push(tree.append(hashRecord(entry)));
    checkpoints.push(signCheckpoint({ size: tree.size, root: tree.root() }, signer));
  }
  const read = async (subtrees) => subtrees.map(({ last, level }) => rows[Number(last)][level]);
  const prove = async (index, size = 3n) =>
    formatTlogProof({
      index,
      siblings: await inclusionProof(index, size, read),
      checkpoint: checkpoints[Number(size) - 1],
    });
  const anchorOf = async (index) => ({
    tlog_proof: await prove(index, index + 1n),
    tx_hash: '0x02',
    block_number: 1,
  });
  return {
    version: 1,
    record,
    tlog_proof: await prove(2n),
    key_registration: { record: registration, tlog_proof: await prove(0n) },
    anchor: { chain_id: 1, contract, tx_hash: '0x01', block_number: 7 },
    ...(anchorsKeys && {
      key_anchors: {
        driver: await anchorOf(0n),
        ...(customerKey && { customer: await anchorOf(1n) }),
      },
    }),
  };
}

/** `differences` go into the key's record. With null it has none, as in 0.1.0. */
function coSign(record, differences) {
  const pair = generateDeviceKey('p256');
  const key = { kind: 'device_key', public_key: pair.publicKey, curve: pair.curve };
  const registered_at = differences?.registered_at ?? '2026-03-01T09:00:00Z';
  record.assurance.customer_signature = key.kind;
  record.customer_signature = {
    ...key,
    key_registered_at: registered_at,
    signature: signMessage(coSignedMessage(record), pair),
  };
  if (!differences) return;
  record.customer_signature.key_record = {
    record_type: 'customer_key_registration',
    tenant_id: record.tenant_id,
    customer_id: record.customer_id,
    ...key,
    registered_at,
    salt: 'f00f',
    ...differences,
  };
}
