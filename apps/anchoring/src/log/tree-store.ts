import { Frontier, type Hash, HASH_BYTES, type ReadSubtrees } from '@doorstep/merkle';
import type { RawSql } from '@doorstep/messaging';
import type { Db } from '../database.js';

export interface NewEntry {
  readonly tenantId: string;
  readonly hash: Buffer<ArrayBuffer>;
}

// Indexes are read as text, which Prisma and the bare driver both leave as it is.
export async function sizeOfLog(db: RawSql): Promise<bigint> {
  const [row] = await db.$queryRawUnsafe<{ size: string | null }[]>(
    'SELECT (max(index) + 1)::text AS size FROM entries',
  );
  return BigInt(row?.size ?? 0);
}

/** Reads any number of subtree hashes in one query by primary key. */
export function subtreesIn(db: RawSql): ReadSubtrees {
  return async (subtrees) => {
    const rows = await db.$queryRawUnsafe<{ last: string; subtrees: Uint8Array }[]>(
      'SELECT index::text AS last, subtrees FROM entries WHERE index = ANY ($1::bigint[])',
      subtrees.map(({ last }) => String(last)),
    );
    const stored = new Map(rows.map((row) => [BigInt(row.last), row.subtrees]));
    return subtrees.map(({ last, level }) => {
      const hash = stored.get(last)?.subarray(level * HASH_BYTES, (level + 1) * HASH_BYTES);
      if (hash?.length !== HASH_BYTES) throw new Error(`The log is missing entry ${last}`);
      return hash;
    });
  };
}

/** One writer at a time, however many replicas and partitions there are. */
export async function lockLog(db: RawSql): Promise<void> {
  await db.$executeRawUnsafe(`SELECT pg_advisory_xact_lock(hashtextextended('append', 0))`);
}

/** For a rebuild alone, and only above what is anchored. */
export async function cutLogAt(db: Db, size: bigint): Promise<void> {
  await db.$executeRaw`SELECT set_config('doorstep.rebuilding', 'on', true)`;
  await db.chainTransaction.deleteMany({ where: { checkpointSize: { gt: size } } });
  await db.checkpoint.deleteMany({ where: { size: { gt: size } } });
  await db.entry.deleteMany({ where: { index: { gte: size } } });
}

/** The index of each of these hashes that the log holds, by the hash in hex. */
export async function indexesOf(
  db: RawSql,
  hashes: readonly Buffer[],
): Promise<Map<string, bigint>> {
  // The inner query hides the list's length, from which a small log would be scanned whole.
  const rows = await db.$queryRawUnsafe<{ hash: string; index: string }[]>(
    `SELECT encode(hash, 'hex') AS hash, index::text FROM entries WHERE hash = ANY (ARRAY(
       SELECT substr($1::bytea, at, ${HASH_BYTES})
       FROM generate_series(1, length($1::bytea), ${HASH_BYTES}) AS at))`,
    Buffer.concat(hashes),
  );
  return new Map(rows.map(({ hash, index }) => [hash, BigInt(index)]));
}

/** Appends the hashes that the log does not hold yet, and returns its new size. */
export async function appendEntries(db: RawSql, entries: readonly NewEntry[]): Promise<bigint> {
  const byHash = new Map(entries.map((entry) => [entry.hash.toString('hex'), entry]));
  await lockLog(db);
  const logged = await indexesOf(
    db,
    entries.map((entry) => entry.hash),
  );
  for (const hash of logged.keys()) byHash.delete(hash);

  const fresh = [...byHash.values()];
  const first = await sizeOfLog(db);
  const tree = await Frontier.at(first, subtreesIn(db));
  // Hashes travel end to end as bytes. In an array each would be written out in hex and escaped.
  const subtrees: Hash[] = [];
  const counts = fresh.map((entry) => subtrees.push(...tree.append(entry.hash)));
  await db.$executeRawUnsafe(
    `INSERT INTO entries (index, hash, tenant_id, subtrees)
     SELECT $1::bigint + n - 1, substr($2::bytea, (n::int - 1) * ${HASH_BYTES} + 1, ${HASH_BYTES}), tenant_id,
       substr($3::bytea, before * ${HASH_BYTES} + 1, (after - before) * ${HASH_BYTES})
     FROM unnest(string_to_array($4, ',')::uuid[], string_to_array($5, ',')::int[],
       string_to_array($6, ',')::int[]) WITH ORDINALITY AS added (tenant_id, before, after, n)`,
    String(first),
    Buffer.concat(fresh.map((entry) => entry.hash)),
    Buffer.concat(subtrees),
    fresh.map((entry) => entry.tenantId).join(),
    counts.map((_, at) => counts[at - 1] ?? 0).join(),
    counts.join(),
  );
  return tree.size;
}
