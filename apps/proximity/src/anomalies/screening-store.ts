import { isNullIsland, type Position } from '@doorstep/kernel';
import type { RawSql } from '@doorstep/messaging';
import { proofRecord, readProofMessage } from '@doorstep/receipt';
import type { DriverPosition, ScreenedProof } from './domain/rules.js';

export interface StoredProof extends ScreenedProof {
  readonly id: string;
}

type Row = Pick<StoredProof, 'id' | 'orderId' | 'dpId' | 'signedAt' | 'receivedAt'> &
  NonNullable<ScreenedProof['order']> & { record: string; isKnown: boolean };

function realPlace(place: Position | null | undefined): Position | null {
  return place && !isNullIsland(place) ? place : null;
}

/** Ids are in order of time. A proof that is screened late is not of an attempt made since. */
export async function loadProofs(db: RawSql, ids: readonly string[]): Promise<StoredProof[]> {
  const rows = await db.$queryRawUnsafe<Row[]>(
    `SELECT id, proofs.order_id AS "orderId", dp_id AS "dpId", signed_at AS "signedAt",
      received_at AS "receivedAt", record, delivery_order_id IS NOT NULL AS "isKnown",
      driver_id AS "driverId", driver_ids AS "driverIds", destination,
      last_seen AS "lastSeen", last_seen_at AS "lastSeenAt"
    FROM proofs LEFT JOIN LATERAL (
      SELECT * FROM assignments WHERE tenant_id = proofs.tenant_id AND order_id = proofs.order_id
      ORDER BY delivery_order_id = (SELECT sessions.delivery_order_id FROM sessions WHERE sessions.id = session_id) DESC,
        dp_id = ANY (driver_ids) DESC, delivery_order_id < proofs.id DESC,
        delivery_order_id DESC LIMIT 1) AS own ON true
    WHERE id = ANY ($1::uuid[]) ORDER BY id`,
    ids,
  );
  return rows.map((row) => {
    const record = proofRecord.parse(JSON.parse(row.record));
    return {
      ...row,
      isOffline: record.assurance.challenge === 'offline',
      signedPosition: realPlace(readProofMessage(record.signed_message).position),
      order: row.isKnown
        ? { ...row, destination: realPlace(row.destination), lastSeen: realPlace(row.lastSeen) }
        : null,
    };
  });
}

export async function savePlaces(
  db: RawSql,
  places: readonly (Position & { id: string })[],
): Promise<void> {
  if (places.length === 0) return;
  await db.$executeRawUnsafe(
    `UPDATE proofs SET latitude = place.latitude, longitude = place.longitude
    FROM json_to_recordset($1::json) AS place (id uuid, latitude float8, longitude float8)
    WHERE proofs.id = place.id`,
    JSON.stringify(places),
  );
}

export interface RelatedProofs {
  readonly id: string;
  readonly neighbours: DriverPosition[];
  readonly orderWithSameEvidence: string | null;
  /** The rules under which it was flagged when it was first announced. */
  readonly flaggedRules: string[];
  /** The driver has an open flag for quick succession from the last hour. */
  readonly isKnownHasty: boolean;
}

type Neighbour = Omit<DriverPosition, 'signedAt'> & { signedAt: string };

/**
 * Of the same driver's proofs that came in earlier, those signed just before and just after. An
 * offline proof can arrive after one that was made later.
 */
export async function loadRelatedProofs(
  db: RawSql,
  ids: readonly string[],
): Promise<RelatedProofs[]> {
  const rows = await db.$queryRawUnsafe<
    (Omit<RelatedProofs, 'neighbours'> & { neighbours: Neighbour[] | null })[]
  >(
    `SELECT id,
      (SELECT json_agg(json_build_object('orderId', order_id, 'signedAt', signed_at, 'place',
         CASE WHEN latitude IS NOT NULL THEN json_build_object('latitude', latitude, 'longitude', longitude) END))
       FROM ((SELECT * FROM proofs WHERE tenant_id = own.tenant_id AND dp_id = own.dp_id
                AND id < own.id AND signed_at <= own.signed_at ORDER BY signed_at DESC LIMIT 1)
         UNION ALL (SELECT * FROM proofs WHERE tenant_id = own.tenant_id AND dp_id = own.dp_id
                AND id < own.id AND signed_at > own.signed_at
                AND signed_at < own.received_at + interval '1 second' ORDER BY signed_at LIMIT 1)) AS near
      ) AS neighbours,
      CASE WHEN evidence_hashes <> '{}' THEN (
        SELECT min(order_id) FROM proofs WHERE evidence_hashes <> '{}' AND evidence_hashes && own.evidence_hashes
          AND tenant_id = own.tenant_id AND id < own.id AND order_id <> own.order_id)
      END AS "orderWithSameEvidence",
      ARRAY(SELECT rule FROM proof_flags WHERE proof_id = own.id) AS "flaggedRules",
      EXISTS (SELECT FROM proof_flags WHERE tenant_id = own.tenant_id AND dp_id = own.dp_id
        AND raised_at > now() - interval '1 hour' AND rule = 'quick_succession' AND status = 'open'
      ) AS "isKnownHasty"
    FROM proofs AS own WHERE id = ANY ($1::uuid[])`,
    ids,
  );
  return rows.map((row) => ({
    ...row,
    neighbours: (row.neighbours ?? []).map((each) => ({
      ...each,
      place: realPlace(each.place),
      signedAt: new Date(each.signedAt),
    })),
  }));
}

export interface NewFlag extends Record<
  'id' | 'tenantId' | 'proofId' | 'orderId' | 'dpId',
  string
> {
  readonly rule: string;
  readonly detail: string;
  readonly raisedAt: Date;
}

export async function saveFlags(db: RawSql, flags: readonly NewFlag[]): Promise<void> {
  if (flags.length === 0) return;
  await db.$executeRawUnsafe(
    `INSERT INTO proof_flags (id, tenant_id, proof_id, order_id, dp_id, rule, detail, raised_at)
     SELECT * FROM json_to_recordset($1::json) AS flag (id uuid, "tenantId" uuid, "proofId" uuid,
       "orderId" text, "dpId" text, rule text, detail text, "raisedAt" timestamptz)
     ON CONFLICT DO NOTHING`,
    JSON.stringify(flags),
  );
}
