import type { Db } from './database.js';

/**
 * Takes turns at all that decides who earns: orders, enrolment and the programme. Without it, a
 * payment and its customer's enrolment could each miss the other. Take it before any account's
 * row; only its holder waits for more than one of those, so there is no deadlock.
 */
export async function lockTenant(db: Db, tenantId: string): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`loyalty:${tenantId}`}, 0))`;
}
