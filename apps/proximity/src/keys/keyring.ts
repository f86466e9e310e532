import { CURVES } from '@doorstep/receipt';
import { z } from 'zod';
import type { Db } from '../database.js';
import type { Keyring } from './domain/driver-key.js';
import type { KeyringView } from './schemas.js';

export interface StoredKeyring extends Keyring {
  readonly view: KeyringView;
}

/** One change to a driver's keys at a time, even before they have a row to lock. */
export async function lockKeyring(db: Db, tenantId: string, dpId: string): Promise<StoredKeyring> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`${tenantId}/${dpId}`}, 0))`;
  return readKeyring(db, tenantId, dpId);
}

export async function readKeyring(db: Db, tenantId: string, dpId: string): Promise<StoredKeyring> {
  const rows = await db.driverKey.findMany({ where: { tenantId, dpId }, orderBy: { id: 'desc' } });
  const block = await db.blockedDriver.findFirst({ where: { tenantId, dpId } });
  return {
    keys: rows.map((row) => ({ ...row, curve: z.enum(CURVES).parse(row.curve) })),
    isBlocked: block !== null,
    view: {
      id: dpId,
      blocked: block && { reason: block.reason, at: block.blockedAt.toISOString() },
      keys: rows.map((row) => ({
        id: row.id,
        public_key: row.publicKey,
        curve: row.curve,
        status: row.status,
        registered_at: row.registeredAt.toISOString(),
        ended_at: row.endedAt?.toISOString() ?? null,
        end_reason: row.endReason,
      })),
    },
  };
}
