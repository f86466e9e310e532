import { type ProofRecord, readEvidenceAddress } from '@doorstep/receipt';
import { MAX_WRONG_TRIES } from '../sessions/domain/session.js';
import type { Statement } from '../sessions/session-store.js';

/** Of proofs that race for one session, nonce or counter, the unique indexes let one in. */
export function saveProof(
  {
    record,
    json,
    deliveryOrderId,
  }: { record: ProofRecord; json: string; deliveryOrderId: string | null },
  driverKeyId: string,
  counter: number | undefined,
): Statement {
  const { event_id, session_id, dp_id, challenge_nonce, assurance } = record;
  const evidence = record.evidence_hashes.flatMap((address) => readEvidenceAddress(address) ?? []);
  const times = [record.backend_received_at, record.timestamp.toUpperCase()].map(
    (time) => new Date(time),
  );
  const offlineNonce = assurance.challenge === 'offline' ? challenge_nonce : null;
  return {
    sql: `change AS (
      INSERT INTO proofs (session_id, tenant_id, order_id, received_at, signed_at,
        id, dp_id, driver_key_id, counter, offline_nonce, evidence_hashes, record)
      SELECT id, tenant_id, order_id, $3, $4, $5, $6, $7, $8, $9, $10, $11 FROM sessions
      WHERE id = $1 AND wrong_tries < ${MAX_WRONG_TRIES} AND completed_at IS NULL
      ON CONFLICT DO NOTHING RETURNING id
    ), completed AS (
      UPDATE sessions SET completed_at = $3, token_guard = NULL, delivery_order_id = $12
      WHERE id = $1 AND EXISTS (SELECT FROM change)
    ), spent AS (
      DELETE FROM challenges WHERE nonce = $2 AND EXISTS (SELECT FROM change))`,
    values: [
      session_id,
      challenge_nonce,
      ...times,
      event_id,
      dp_id,
      driverKeyId,
      counter,
      offlineNonce,
      evidence,
      json,
      deliveryOrderId,
    ],
  };
}
