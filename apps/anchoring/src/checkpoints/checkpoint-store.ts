import { EMPTY_ROOT, type NoteSigner, rootAt, signCheckpoint } from '@doorstep/merkle';
import { batchSealed } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import type { Checkpoint, Prisma } from '../generated/client.js';
import { headOf, packEntries } from '../journal/journal-parts.js';
import { subtreesIn } from '../log/tree-store.js';

export const EMPTY_TREE = { size: 0n, root: EMPTY_ROOT };

export const NOT_ON_CHAIN = {
  chainId: null,
  contract: null,
  txHash: null,
  blockNumber: null,
  anchoredAt: null,
};

export function latestCheckpoint(
  db: Db,
  where: Prisma.CheckpointWhereInput = {},
): Promise<Checkpoint | null> {
  return db.checkpoint.findFirst({ where, orderBy: { size: 'desc' } });
}

export function lastAnchored(db: Db): Promise<Checkpoint | null> {
  return latestCheckpoint(db, { anchoredAt: { not: null } });
}

/** Signs the tree as it was at `size`, unless that was done before, and journals its new entries. */
export async function sealCheckpoint(
  { db, emit }: Change<Db>,
  size: bigint,
  signer: NoteSigner,
): Promise<void> {
  const root = Buffer.from(await rootAt(size, subtreesIn(db)));
  const sealedAt = new Date();
  const { count } = await db.checkpoint.createMany({
    data: { size, root, note: signCheckpoint({ size, root }, signer), sealedAt },
    skipDuplicates: true,
  });
  if (count === 0) return;
  const previous = (await latestCheckpoint(db, { size: { lt: size } })) ?? EMPTY_TREE;
  const batch = {
    verifier_key: signer.verifierKey,
    previous: headOf(previous),
    checkpoint: headOf({ size, root }),
  };
  for (const part of await packEntries(db, previous.size, size)) {
    emit(batchSealed.of({ ...batch, ...part }, sealedAt));
  }
}
