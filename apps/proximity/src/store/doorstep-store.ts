// Session, challenge and proof are the hot path, so each reads once and writes one statement.
import { proofPolicy } from '@doorstep/messages';
import { proofRecord } from '@doorstep/receipt';
import { Inject, Injectable } from '@nestjs/common';
import pg from 'pg';
import { type Policy, strictest } from '../domain/policy.js';
import type { Doorstep } from '../domain/proof.js';
import type { Challenge, Session } from '../domain/session.js';

export interface Loaded extends Doorstep {
  readonly session: Session & { readonly tokenGuard: Buffer | null };
  readonly hasConsent: boolean;
}

type Row = Loaded['session'] &
  Pick<Loaded, 'key' | 'assignment' | 'isBlocked' | 'isCounterUsed' | 'hasConsent'> & {
    challenge:
      (Omit<Challenge, 'issuedAt' | 'expiresAt'> & { issuedAt: string; expiresAt: string }) | null;
    policies: unknown[] | null;
    earlier: string | null;
  };

const policiesOf = (order: string): string =>
  `SELECT json_agg(terms) AS policies FROM policies WHERE tenant_id = $1 AND order_id IN ('', ${order})`;

const LOAD = `
  WITH nonce AS (SELECT * FROM challenges WHERE nonce = $4 AND tenant_id = $1),
  key AS (
    SELECT * FROM driver_keys WHERE tenant_id = $1 AND dp_id = $3
    ORDER BY id = (SELECT driver_key_id FROM nonce) DESC, status = 'active' DESC, id DESC LIMIT 1)
  SELECT id, tenant_id AS "tenantId", order_id AS "orderId", customer_id AS "customerId",
    token_type AS "tokenType", rotating, token_guard AS "tokenGuard", wrong_tries AS "wrongTries",
    co_signed AS "coSigned", activated_by AS "activatedBy", opened_at AS "openedAt",
    expires_at AS "expiresAt", completed_at AS "completedAt",
    (SELECT json_build_object('id', id, 'curve', curve, 'publicKey', public_key, 'status', status)
     FROM key) AS key,
    (SELECT json_build_object('nonce', nonce, 'dpId', dp_id, 'sessionId', session_id,
       'orderId', order_id, 'issuedAt', issued_at, 'expiresAt', expires_at) FROM nonce) AS challenge,
    (SELECT json_build_object('open', open, 'driverId', driver_id, 'driverIds', driver_ids)
     FROM assignments WHERE tenant_id = $1 AND order_id = sessions.order_id
     ORDER BY open DESC, delivery_order_id DESC LIMIT 1) AS assignment,
    EXISTS (SELECT FROM blocked_drivers WHERE tenant_id = $1 AND dp_id = $3) AS "isBlocked",
    EXISTS (SELECT FROM proofs WHERE driver_key_id = (SELECT driver_key_id FROM nonce)
      AND counter = $5) AS "isCounterUsed",
    EXISTS (SELECT FROM evidence_consents WHERE tenant_id = $1
      AND order_id = sessions.order_id) AS "hasConsent",
    (${policiesOf('sessions.order_id')}),
    (SELECT record FROM proofs WHERE session_id = $2) AS earlier
  FROM sessions WHERE id = $2 AND tenant_id = $1`;

const merge = (policies: unknown[] | null | undefined): Policy =>
  strictest((policies ?? []).map((terms) => proofPolicy.parse(terms)));

@Injectable()
export class DoorstepStore {
  constructor(@Inject(pg.Pool) private readonly pool: pg.Pool) {}

  async load(of: {
    tenantId: string;
    sessionId: string;
    dpId?: string;
    nonce?: string;
    counter?: number | undefined;
  }): Promise<Loaded | null> {
    const values = [of.tenantId, of.sessionId, of.dpId, of.nonce, of.counter];
    const [row] = (await this.pool.query<Row>({ name: 'doorstep', text: LOAD, values })).rows;
    if (!row) return null;
    const { key, assignment, isBlocked, isCounterUsed, hasConsent, ...rest } = row;
    const { challenge, policies, earlier, ...session } = rest;
    return {
      ...{ session, key, assignment, isBlocked, isCounterUsed, hasConsent },
      policy: merge(policies),
      challenge: challenge && {
        ...challenge,
        issuedAt: new Date(challenge.issuedAt),
        expiresAt: new Date(challenge.expiresAt),
      },
      earlier: earlier === null ? null : proofRecord.parse(JSON.parse(earlier)),
    };
  }

  /** The tenant's policy and the order's, as one. */
  async policyFor(tenantId: string, orderId: string): Promise<Policy> {
    const query = { name: 'policy', text: policiesOf('$2'), values: [tenantId, orderId] };
    return merge((await this.pool.query<Pick<Row, 'policies'>>(query)).rows[0]?.policies);
  }

  /** A nonce is kept a while past its time, so that a late driver is told that it expired. */
  async forgetExpired(offlineWindowHours: number): Promise<void> {
    const closed = 'now() - make_interval(hours => $1)';
    await this.pool.query(
      `WITH nonces AS (
         DELETE FROM challenges WHERE expires_at < now() - interval '1 hour'
           AND (order_id IS NULL OR expires_at < ${closed}))
       UPDATE sessions SET token_guard = NULL WHERE token_guard IS NOT NULL AND expires_at < ${closed}`,
      [offlineWindowHours],
    );
  }
}
