// Session, challenge and proof are the hot path, so each reads once and writes one statement.
import { batched } from '@doorstep/messaging';
import { proofRecord } from '@doorstep/receipt';
import { Inject, Injectable } from '@nestjs/common';
import pg from 'pg';
import { type Assignment, matchAssignment } from '../assignments/domain/assignment.js';
import { consentCovers } from '../evidence/domain/consent.js';
import { type Policy, policyOf, type StoredPolicy } from '../policy/domain/policy.js';
import type { Challenge, Session } from '../sessions/domain/session.js';
import type { DoorstepState } from './domain/proof.js';

export interface Loaded extends DoorstepState {
  readonly session: Session & { readonly tokenGuard: Buffer | null };
  readonly hasConsent: boolean;
  /** The delivery order that a proof would be for, if that needs saying and can be told. */
  readonly deliveryOrderId: string | null;
}

/** In JSON, times are text. */
type Written<T, Times extends keyof T> = Omit<T, Times> & Record<Times, string>;

type Row = Written<Omit<Session, 'completedAt'>, 'openedAt' | 'expiresAt'> &
  Pick<Loaded, 'key' | 'isBlocked' | 'isCounterUsed'> & {
    assignments: Assignment[] | null;
    consents: string[];
    completedAt: string | null;
    tokenGuard: string | null;
    challenge: Written<Challenge, 'issuedAt' | 'expiresAt'> | null;
    policies: StoredPolicy[] | null;
    earlier: string | null;
  };

interface DoorstepKey {
  readonly tenantId: string;
  readonly sessionId: string;
  readonly dpId?: string;
  readonly nonce?: string;
  readonly counter?: number | undefined;
}

/** Of one order id, the open ones first. A till that restarts daily adds one a day. */
const MOST_ASSIGNMENTS = 500;

const policiesOf = (order: string): string =>
  `SELECT json_agg(stored) FROM (
     SELECT order_id AS "orderId", NULL::uuid AS "deliveryOrderId", terms FROM policies
     WHERE tenant_id = "tenantId" AND order_id IN ('', ${order})
     UNION ALL SELECT order_id, delivery_order_id, terms FROM delivery_policies
     WHERE tenant_id = "tenantId" AND order_id = ${order}) AS stored`;

// A plan outlives the empty tables that it was made for. IS TRUE keeps it from searching sessions by
// their tenant, and the joins are subqueries, so that each is a look-up in an index.
const DOORSTEP = `
  SELECT to_json(found) FROM (
    SELECT sessions.id, "tenantId", sessions.order_id AS "orderId", customer_id AS "customerId",
      sessions.delivery_order_id AS "deliveryOrderId",
      token_type AS "tokenType", rotating, encode(token_guard, 'hex') AS "tokenGuard",
      wrong_tries AS "wrongTries", co_signed AS "coSigned", activated_by AS "activatedBy",
      opened_at AS "openedAt", sessions.expires_at AS "expiresAt", completed_at AS "completedAt",
      (SELECT json_build_object('id', id, 'curve', curve, 'publicKey', public_key, 'status', status)
       FROM driver_keys WHERE tenant_id = "tenantId" AND dp_id = "dpId"
       ORDER BY id = drawn.driver_key_id DESC, status = 'active' DESC, id DESC LIMIT 1) AS key,
      CASE WHEN drawn.nonce IS NOT NULL THEN json_build_object('nonce', drawn.nonce,
        'dpId', drawn.dp_id, 'sessionId', drawn.session_id, 'orderId', drawn.order_id,
        'issuedAt', drawn.issued_at, 'expiresAt', drawn.expires_at) END AS challenge,
      (SELECT json_agg(json_build_object('deliveryOrderId', delivery_order_id, 'open', open,
         'customerId', assignments.customer_id, 'driverId', driver_id, 'driverIds', driver_ids)
         ORDER BY delivery_order_id DESC)
       FROM (SELECT * FROM assignments WHERE tenant_id = "tenantId" AND order_id = sessions.order_id
         ORDER BY delivery_order_id = sessions.delivery_order_id DESC, open DESC, delivery_order_id DESC
         LIMIT ${MOST_ASSIGNMENTS}) AS assignments) AS assignments,
      (SELECT true FROM blocked_drivers WHERE tenant_id = "tenantId" AND dp_id = "dpId")
        IS NOT NULL AS "isBlocked",
      (SELECT true FROM proofs WHERE driver_key_id = drawn.driver_key_id AND counter = asked.counter
       LIMIT 1) IS NOT NULL AS "isCounterUsed",
      ARRAY(SELECT delivery_order_id FROM evidence_consents WHERE tenant_id = "tenantId"
         AND order_id = sessions.order_id) AS consents,
      (${policiesOf('sessions.order_id')}) AS policies,
      (SELECT record FROM proofs WHERE session_id = "sessionId") AS earlier
    FROM sessions LEFT JOIN challenges AS drawn
      ON drawn.nonce = asked.nonce AND drawn.tenant_id = "tenantId"
    WHERE sessions.id = "sessionId" AND (sessions.tenant_id = "tenantId") IS TRUE) AS found`;

/** One statement answers all the requests that ask at the same moment. */
const READ = `
  SELECT CASE WHEN "sessionId" IS NULL THEN json_build_object('policies', (${policiesOf('"orderId"')}))
    ELSE (${DOORSTEP}) END AS answer
  FROM ROWS FROM (json_to_recordset($1) AS (
    "tenantId" uuid, "sessionId" uuid, "orderId" text, "dpId" text, nonce text, counter bigint)
  ) WITH ORDINALITY AS asked ORDER BY ordinality`;

type Question = DoorstepKey | { readonly tenantId: string; readonly orderId: string };

@Injectable()
export class DoorstepStore {
  /** An order's answer holds its policies alone. */
  private readonly read = batched(async (questions: readonly Question[]) => {
    const query = { name: 'doorstep', text: READ, values: [JSON.stringify(questions)] };
    return (await this.pool.query<{ answer: Row | null }>(query)).rows.map((row) => row.answer);
  });

  constructor(@Inject(pg.Pool) private readonly pool: pg.Pool) {}

  async load(of: DoorstepKey): Promise<Loaded | null> {
    const row = await this.read(of);
    if (!row) return null;
    const { key, assignments, isBlocked, isCounterUsed, consents, ...rest } = row;
    const { challenge, policies, earlier, ...session } = rest;
    const all = assignments ?? [];
    const { assignment, isAmbiguous } = matchAssignment(all, { ...session, dpId: of.dpId });
    const matched = isAmbiguous ? null : (assignment?.deliveryOrderId ?? null);
    // Ids are in order of time, and a session is not for a delivery order that was made after it.
    const isSettled =
      all.length > 1 && assignment?.open && matched !== null && matched < session.id;
    const meant = all.filter((each) => (isAmbiguous ? each.open : each === assignment));
    const ids = meant.map((each) => each.deliveryOrderId);
    return {
      session: {
        ...session,
        tokenGuard: session.tokenGuard === null ? null : Buffer.from(session.tokenGuard, 'hex'),
        openedAt: new Date(session.openedAt),
        expiresAt: new Date(session.expiresAt),
        completedAt: session.completedAt === null ? null : new Date(session.completedAt),
      },
      ...{ key, assignment, isBlocked, isCounterUsed },
      deliveryOrderId: session.deliveryOrderId ?? (isSettled ? matched : null),
      hasConsent: consentCovers(consents, session.deliveryOrderId ?? assignment?.deliveryOrderId),
      policy: policyOf(
        policies ?? [],
        ids.length === 0 && session.deliveryOrderId ? [session.deliveryOrderId] : ids,
      ),
      challenge: challenge && {
        ...challenge,
        issuedAt: new Date(challenge.issuedAt),
        expiresAt: new Date(challenge.expiresAt),
      },
      earlier: earlier === null ? null : proofRecord.parse(JSON.parse(earlier)),
    };
  }

  /** The tenant's policy and the order's, as one. */
  async policyFor(
    tenantId: string,
    orderId: string,
    deliveryOrderId: string | null,
  ): Promise<Policy> {
    const stored = (await this.read({ tenantId, orderId }))?.policies ?? [];
    return policyOf(stored, deliveryOrderId ? [deliveryOrderId] : []);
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
