import { found } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { Recipient } from '../generated/client.js';

export async function findRecipient(db: Db, tenantId: string, id: string): Promise<Recipient> {
  return found(await db.recipient.findFirst({ where: { id, tenantId } }), 'recipient.not_found');
}

/** Also the lock of its consents and legs, so a revocation and a handoff cannot cross. */
export async function lockRecipient(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
): Promise<Recipient> {
  await db.$executeRaw`SELECT FROM recipients WHERE id = ${id}::uuid AND tenant_id = ${tenantId}::uuid FOR UPDATE`;
  return findRecipient(db, tenantId, id);
}
