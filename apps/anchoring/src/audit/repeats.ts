import type { RawSql } from '@doorstep/messaging';
import { indexesOf, lockLog, type NewEntry } from '../log/tree-store.js';
import type { NewAuditEntry } from './audit-store.js';

export interface AuditedChange {
  readonly audit: NewAuditEntry;
  readonly record: NewEntry | null;
}

/**
 * Drops the events that announce a record again under another id, which the inbox cannot tell: 0.1.0
 * gave its events ids that it did not keep. An event whose own audit entry is in the log is no such
 * repeat, but the first announcement, replayed after a rebuild.
 */
export async function withoutRepeats(
  db: RawSql,
  changes: readonly AuditedChange[],
): Promise<readonly AuditedChange[]> {
  const hashes = changes.flatMap(({ audit, record }) => (record ? [record.hash, audit.hash] : []));
  if (hashes.length === 0) return changes;
  await lockLog(db);
  const logged = new Set((await indexesOf(db, hashes)).keys());
  return changes.filter(({ audit, record }) => {
    if (!record) return true;
    const hex = record.hash.toString('hex');
    const isRepeat = logged.has(hex) && !logged.has(audit.hash.toString('hex'));
    logged.add(hex);
    return !isRepeat;
  });
}
