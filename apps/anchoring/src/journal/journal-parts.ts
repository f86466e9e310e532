import type { TreeHead } from '@doorstep/merkle';
import type { Db } from '../database.js';
import type { NewEntry } from '../log/tree-store.js';
import type { Head, JournalPart } from './domain/journal.js';

/** At 64 characters for each, a part stays below the size of one record. */
const ENTRIES_IN_PART = 10_000;
const [HASH_BYTES, ID_BYTES] = [32, 16];

export function headOf({ size, root }: TreeHead): Head {
  return { size: Number(size), root: Buffer.from(root).toString('base64') };
}

/** The entries from index `from` up to, and without, `to`, packed for the journal. */
export async function packEntries(
  db: Db,
  from: bigint,
  to: bigint,
): Promise<Pick<JournalPart, 'first_index' | 'hashes' | 'tenants'>[]> {
  const rows = await db.$queryRaw<{ first: bigint; hashes: Uint8Array; tenants: Uint8Array }[]>`
    SELECT min(index) AS first,
      string_agg(hash, '' ORDER BY index) AS hashes,
      string_agg(uuid_send(tenant_id), '' ORDER BY index) AS tenants
    FROM entries WHERE index >= ${from} AND index < ${to}
    GROUP BY (index - ${from}) / ${ENTRIES_IN_PART}::bigint ORDER BY first`;
  return rows.map(({ first, hashes, tenants }) => ({
    first_index: Number(first),
    hashes: Buffer.from(hashes).toString('base64'),
    tenants: Buffer.from(tenants).toString('base64'),
  }));
}

export function unpackEntries(part: Pick<JournalPart, 'hashes' | 'tenants'>): NewEntry[] {
  const hashes = Buffer.from(part.hashes, 'base64');
  const tenants = Buffer.from(part.tenants, 'base64');
  return Array.from({ length: hashes.length / HASH_BYTES }, (_, at) => ({
    hash: hashes.subarray(at * HASH_BYTES, (at + 1) * HASH_BYTES),
    // PostgreSQL reads an id without its hyphens.
    tenantId: tenants.toString('hex', at * ID_BYTES, (at + 1) * ID_BYTES),
  }));
}
