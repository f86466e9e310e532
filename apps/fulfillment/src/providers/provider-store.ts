import { DAY_MS, found } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { type Caller, mayActFor } from '@doorstep/service';
import type { Db } from '../database.js';
import type { Prisma, Provider, ProviderKey } from '../generated/client.js';
import type { Candidate } from './domain/eligibility.js';
import { profile } from './schemas.js';

export type KeyedProvider = Provider & { keys: ProviderKey[] };

export function withKeys(): {
  keys: { where: Prisma.ProviderKeyWhereInput; orderBy: { id: 'desc' } };
} {
  return {
    keys: {
      where: { OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] },
      orderBy: { id: 'desc' },
    },
  };
}

/** To a provider's key, another provider does not exist. */
export async function findProvider(db: Db, caller: Caller, id: string): Promise<KeyedProvider> {
  const row = await db.provider.findFirst({
    where: { id, tenantId: caller.tenantId },
    include: withKeys(),
  });
  return found(mayActFor(caller, id) ? row : null, 'provider.not_found');
}

export async function lockProvider(
  { db, origin: { tenantId } }: Change<Db>,
  id: string,
): Promise<KeyedProvider> {
  await db.$executeRaw`SELECT FROM providers WHERE id = ${id}::uuid AND tenant_id = ${tenantId}::uuid FOR UPDATE`;
  return found(
    await db.provider.findFirst({ where: { id, tenantId }, include: withKeys() }),
    'provider.not_found',
  );
}

/**
 * Holds a tenant's counts still until the change commits. One lock for all of its providers, taken
 * after the recipient's, because an order's legs meet providers in no fixed order.
 */
export async function lockVolumes({ db, origin }: Change<Db>): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`volumes:${origin.tenantId}`}, 0))`;
}

/** How many more legs it may be given now. */
export async function spareCapacityOf(
  db: Db,
  { id, tenantId, kind, stage, dailyCap }: Provider,
): Promise<number> {
  if (stage !== 'live' || dailyCap === null) return 0;
  const lately = { gt: new Date(Date.now() - DAY_MS) };
  const where =
    kind === 'payment'
      ? { paymentProviderId: id, request: { tenantId, createdAt: lately } }
      : { providerId: id, offeredAt: lately };
  return dailyCap - (await db.leg.count({ where }));
}

export async function loadCandidates({
  db,
  origin: { tenantId },
}: Change<Db>): Promise<Candidate[]> {
  const rows = await db.provider.findMany({
    where: { tenantId, stage: 'live', kind: { not: 'payment' } },
    orderBy: { id: 'asc' },
  });
  const candidates: Candidate[] = [];
  for (const row of rows) {
    candidates.push({
      id: row.id,
      sandbox: row.sandbox,
      profile: profile.parse(row.profile),
      isAtCap: (await spareCapacityOf(db, row)) <= 0,
    });
  }
  return candidates;
}
