import { PRISMA_LIMITS } from './limits.js';

interface Snapshots<Db> {
  $transaction<T>(
    read: (db: Db) => Promise<T>,
    options: typeof PRISMA_LIMITS & { isolationLevel: 'RepeatableRead' },
  ): Promise<T>;
}

/**
 * Reads the database as it was at one moment. Prisma fetches each `include` with a statement of its
 * own, so an answer could otherwise show half of a commit.
 */
export function inSnapshot<Db, T>(prisma: Snapshots<Db>, read: (db: Db) => Promise<T>): Promise<T> {
  return prisma.$transaction(read, { ...PRISMA_LIMITS, isolationLevel: 'RepeatableRead' });
}
