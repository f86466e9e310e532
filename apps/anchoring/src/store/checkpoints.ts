import { type NoteSigner, rootAt, signCheckpoint } from '@doorstep/merkle';
import type { Checkpoint } from '../generated/client.js';
import type { Db } from './database.js';
import { subtreesIn } from './tree.js';

export function latestCheckpoint(db: Db): Promise<Checkpoint | null> {
  return db.checkpoint.findFirst({ orderBy: { size: 'desc' } });
}

/** Signs the tree as it was at `size`, unless that was done before. */
export async function sealCheckpoint(db: Db, size: bigint, signer: NoteSigner): Promise<void> {
  const root = Buffer.from(await rootAt(size, subtreesIn(db)));
  const note = signCheckpoint({ size, root }, signer);
  await db.checkpoint.createMany({
    data: { size, root, note, sealedAt: new Date() },
    skipDuplicates: true,
  });
}
