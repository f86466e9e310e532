import type { RawSql } from '@doorstep/messaging';

/**
 * Takes turns at all that decides who earns: orders, enrolment and the programme. Without it, a
 * payment and its customer's enrolment could each miss the other. Take it before any account's
 * row; only its holder waits for more than one of those, so there is no deadlock.
 */
export async function lockTenant(db: RawSql, tenantId: string): Promise<void> {
  const lock = 'SELECT pg_advisory_xact_lock(hashtextextended($1, 0))';
  await db.$executeRawUnsafe(lock, `loyalty:${tenantId}`);
}
