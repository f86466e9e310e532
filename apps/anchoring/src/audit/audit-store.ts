import type { AuditRecord } from '@doorstep/receipt';
import type { Db } from '../store/database.js';
import type { NewEntry } from '../store/tree.js';

export interface NewAuditEntry extends NewEntry {
  readonly record: AuditRecord;
  /** The record's RFC 8785 form, which is what was hashed. */
  readonly json: string;
}

export async function saveAuditEntries(db: Db, entries: readonly NewAuditEntry[]): Promise<void> {
  const rows = entries.map(({ record, json }) => ({
    tenant_id: record.tenant_id,
    id: record.id,
    event_type: record.event_type,
    occurred_at: record.occurred_at,
    correlation_id: record.correlation_id,
    subject_ids: Object.values(record.subjects),
    record: json,
  }));
  await db.$executeRaw`
    INSERT INTO audit_entries
    SELECT * FROM json_populate_recordset(NULL::audit_entries, ${JSON.stringify(rows)}::json)
    ON CONFLICT DO NOTHING`;
}
