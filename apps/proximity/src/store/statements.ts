// The writes of the hot path, as the write path's plans take them.
import type { Plan } from '@doorstep/messaging';
import { type ProofRecord, readEvidenceAddress } from '@doorstep/receipt';
import { type Challenge, MAX_WRONG_TRIES, type Session } from '../domain/session.js';

type Statement = Pick<Plan<never>, 'sql' | 'values'>;

export function saveSession(session: Session, tokenGuard: Buffer): Statement {
  const { id, tenantId, orderId, customerId, tokenType, rotating, activatedBy } = session;
  const terms = [tokenType, rotating, tokenGuard, activatedBy, session.openedAt, session.expiresAt];
  return {
    sql: `change AS (
      INSERT INTO sessions (id, tenant_id, order_id, customer_id,
        token_type, rotating, token_guard, activated_by, opened_at, expires_at)
      VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) RETURNING id)`,
    values: [id, tenantId, orderId, customerId, ...terms],
  };
}

export function saveChallenge(tenantId: string, challenge: Challenge): Statement {
  return {
    sql: `change AS (
      INSERT INTO challenges (nonce, tenant_id, session_id, dp_id, expires_at)
      VALUES ($1, $2, $3, $4, $5) RETURNING nonce)`,
    values: [challenge.nonce, tenantId, challenge.sessionId, challenge.dpId, challenge.expiresAt],
  };
}

export function saveCoSignature(sessionId: string, coSigned: Session['coSigned']): Statement {
  return {
    sql: `change AS (
      UPDATE sessions SET co_signed = $2 WHERE id = $1 AND completed_at IS NULL RETURNING id)`,
    values: [sessionId, JSON.stringify(coSigned)],
  };
}

/** Of proofs that race for one session, nonce or counter, the unique indexes let one in. */
export function saveProof(
  { record, json }: { record: ProofRecord; json: string },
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
      UPDATE sessions SET completed_at = $3, token_guard = NULL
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
    ],
  };
}
