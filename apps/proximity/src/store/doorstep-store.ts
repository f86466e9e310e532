// Session, challenge and proof are the hot path, so each reads once and writes one statement.
import type { Plan } from '@doorstep/messaging';
import { canonicalJson, type Curve, type ProofRecord, proofRecord } from '@doorstep/receipt';
import { Inject, Injectable } from '@nestjs/common';
import pg from 'pg';
import type { DriverKey } from '../domain/driver-key.js';
import type { Doorstep } from '../domain/proof.js';
import type { Challenge, Session } from '../domain/session.js';

type Statement = Pick<Plan<never>, 'sql' | 'values'>;

export interface Loaded extends Pick<Doorstep, 'challenge' | 'assignment' | 'earlier'> {
  readonly session: Session & { readonly tokenGuard: Buffer | null };
  readonly key: DriverKey | null;
}

type Row = Loaded['session'] & {
  key: DriverKey | null;
  assignment: Loaded['assignment'];
  challenge: { nonce: string; sessionId: string; dpId: string; expiresAt: string } | null;
  earlier: string | null;
};

const LOAD = `
  SELECT id, tenant_id AS "tenantId", order_id AS "orderId", customer_id AS "customerId",
    token_type AS "tokenType", rotating, token_guard AS "tokenGuard",
    activated_by AS "activatedBy", expires_at AS "expiresAt", completed_at AS "completedAt",
    (SELECT json_build_object('id', id, 'curve', curve, 'publicKey', public_key)
     FROM driver_keys WHERE tenant_id = $1 AND dp_id = $3) AS key,
    (SELECT json_build_object(
       'nonce', nonce, 'sessionId', session_id, 'dpId', dp_id, 'expiresAt', expires_at)
     FROM challenges WHERE nonce = $4 AND tenant_id = $1) AS challenge,
    (SELECT json_build_object('driverId', driver_id)
     FROM assignments WHERE tenant_id = $1 AND order_id = sessions.order_id AND open
     ORDER BY delivery_order_id DESC LIMIT 1) AS assignment,
    (SELECT record FROM proofs WHERE session_id = $2) AS earlier
  FROM sessions WHERE id = $2 AND tenant_id = $1`;

@Injectable()
export class DoorstepStore {
  constructor(@Inject(pg.Pool) private readonly pool: pg.Pool) {}

  async load(of: {
    tenantId: string;
    sessionId: string;
    dpId: string;
    nonce?: string;
  }): Promise<Loaded | null> {
    const values = [of.tenantId, of.sessionId, of.dpId, of.nonce];
    const [row] = (await this.pool.query<Row>({ name: 'doorstep', text: LOAD, values })).rows;
    if (!row) return null;
    const { key, assignment, challenge, earlier, ...session } = row;
    return {
      session,
      key,
      assignment,
      challenge: challenge && { ...challenge, expiresAt: new Date(challenge.expiresAt) },
      earlier: earlier === null ? null : proofRecord.parse(JSON.parse(earlier)),
    };
  }

  async keyOf(tenantId: string, dpId: string): Promise<DriverKey | null> {
    const { rows } = await this.pool.query<DriverKey>(
      'SELECT id, curve, public_key AS "publicKey" FROM driver_keys WHERE tenant_id = $1 AND dp_id = $2',
      [tenantId, dpId],
    );
    return rows[0] ?? null;
  }

  /** A nonce is kept a while past its time, so that a late driver is told that it expired. */
  async forgetExpired(): Promise<void> {
    await this.pool.query(`
      DELETE FROM challenges WHERE expires_at < now() - interval '1 hour';
      UPDATE sessions SET token_guard = NULL
      WHERE token_guard IS NOT NULL AND expires_at < now() - interval '1 minute'`);
  }
}

export function saveKey(key: {
  id: string;
  tenantId: string;
  dpId: string;
  name: string | null;
  curve: Curve;
  publicKey: string;
  record: string;
  now: Date;
}): Statement {
  const { id, tenantId, dpId, name, curve, publicKey, record, now } = key;
  return {
    sql: `change AS (
      INSERT INTO driver_keys (id, tenant_id, dp_id, name, curve, public_key, record, registered_at)
      VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING RETURNING id)`,
    values: [id, tenantId, dpId, name, curve, publicKey, record, now],
  };
}

export function saveSession(session: Session, tokenGuard: Buffer, openedAt: Date): Statement {
  const { id, tenantId, orderId, customerId, tokenType, rotating, activatedBy } = session;
  const terms = [tokenType, rotating, tokenGuard, activatedBy, openedAt, session.expiresAt];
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

/** Of proofs that race for one session, only the first finds it still to be completed. */
export function saveProof(record: ProofRecord, driverKeyId: string): Statement {
  const { event_id, session_id, dp_id, challenge_nonce, backend_received_at } = record;
  const stored = [event_id, dp_id, driverKeyId, canonicalJson(record)];
  return {
    sql: `completed AS (
      UPDATE sessions SET completed_at = $2, token_guard = NULL
      WHERE id = $1 AND completed_at IS NULL RETURNING id, tenant_id, order_id
    ), spent AS (
      DELETE FROM challenges WHERE nonce = $3 AND EXISTS (SELECT FROM completed)
    ), change AS (
      INSERT INTO proofs (session_id, tenant_id, order_id, received_at, id, dp_id, driver_key_id, record)
      SELECT id, tenant_id, order_id, $2, $4, $5, $6, $7 FROM completed RETURNING id)`,
    values: [session_id, new Date(backend_received_at), challenge_nonce, ...stored],
  };
}
