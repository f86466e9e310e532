// The writes of the hot path, as the write path's plans take them.
import type { Plan } from '@doorstep/messaging';
import type { Challenge, Session } from './domain/session.js';

export type Statement = Pick<Plan<never>, 'sql' | 'values'>;

export function saveSession(session: Session, tokenGuard: Buffer): Statement {
  const { id, tenantId, orderId, customerId, tokenType, rotating, activatedBy } = session;
  const terms = [tokenType, rotating, tokenGuard, activatedBy, session.openedAt, session.expiresAt];
  return {
    sql: `change AS (
      INSERT INTO sessions (id, tenant_id, order_id, customer_id,
        token_type, rotating, token_guard, activated_by, opened_at, expires_at, delivery_order_id)
      VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) RETURNING id)`,
    values: [id, tenantId, orderId, customerId, ...terms, session.deliveryOrderId],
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
