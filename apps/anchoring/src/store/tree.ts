import { Frontier, HASH_BYTES, type ReadSubtrees } from '@doorstep/merkle';
import type { Db } from './database.js';

export interface NewEntry {
  readonly tenantId: string;
  readonly hash: Buffer<ArrayBuffer>;
}

export async function sizeOfLog(db: Db): Promise<bigint> {
  const [row] = await db.$queryRaw<{ size: bigint }[]>`
    SELECT coalesce(max(index) + 1, 0) AS size FROM entries`;
  return row?.size ?? 0n;
}

/** Reads any number of subtree hashes in one query by primary key. */
export function subtreesIn(db: Db): ReadSubtrees {
  return async (subtrees) => {
    const rows = await db.$queryRaw<{ index: bigint; subtrees: Uint8Array }[]>`
      SELECT index, subtrees FROM entries
      WHERE index = ANY (${subtrees.map(({ last }) => String(last))}::bigint[])`;
    const stored = new Map(rows.map((row) => [row.index, row.subtrees]));
    return subtrees.map(({ last, level }) => {
      const hash = stored.get(last)?.subarray(level * HASH_BYTES, (level + 1) * HASH_BYTES);
      if (hash?.length !== HASH_BYTES) throw new Error(`The log is missing entry ${last}`);
      return hash;
    });
  };
}

/** One writer at a time, however many replicas and partitions there are. */
export async function lockLog(db: Db): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended('append', 0))`;
}

/** For a rebuild alone, and only above what is anchored. */
export async function cutLogAt(db: Db, size: bigint): Promise<void> {
  await db.$executeRaw`SELECT set_config('doorstep.rebuilding', 'on', true)`;
  await db.chainTransaction.deleteMany({ where: { checkpointSize: { gt: size } } });
  await db.checkpoint.deleteMany({ where: { size: { gt: size } } });
  await db.entry.deleteMany({ where: { index: { gte: size } } });
}

/** Appends the hashes that the log does not hold yet, and returns its new size. */
export async function appendEntries(db: Db, entries: readonly NewEntry[]): Promise<bigint> {
  await lockLog(db);
  const byHash = new Map(entries.map((entry) => [entry.hash.toString('hex'), entry]));
  const logged = await db.$queryRaw<{ hash: string }[]>`
    SELECT encode(hash, 'hex') AS hash FROM entries
    WHERE hash = ANY (${entries.map((entry) => entry.hash)}::bytea[])`;
  for (const { hash } of logged) byHash.delete(hash);

  const fresh = [...byHash.values()];
  const first = await sizeOfLog(db);
  const tree = await Frontier.at(first, subtreesIn(db));
  await db.$executeRaw`
    INSERT INTO entries (index, hash, tenant_id, subtrees)
    SELECT ${first}::bigint + position - 1, hash, tenant_id, subtrees
    FROM unnest(
      ${fresh.map((entry) => entry.hash)}::bytea[],
      ${fresh.map((entry) => entry.tenantId)}::uuid[],
      ${fresh.map((entry) => Buffer.concat(tree.append(entry.hash)))}::bytea[]
    ) WITH ORDINALITY AS added (hash, tenant_id, subtrees, position)`;
  return tree.size;
}
