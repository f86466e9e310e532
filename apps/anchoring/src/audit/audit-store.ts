import type { RawSql } from '@doorstep/messaging';
import type { AuditRecord } from '@doorstep/receipt';
import type { NewEntry } from '../store/tree.js';

export interface NewAuditEntry extends NewEntry {
  readonly record: AuditRecord;
  /** The record's RFC 8785 form, which is what was hashed. */
  readonly json: string;
}

export async function saveAuditEntries(
  db: RawSql,
  entries: readonly NewAuditEntry[],
): Promise<void> {
  const rows = entries.map(({ record }) => ({
    tenant_id: record.tenant_id,
    id: record.id,
    event_type: record.event_type,
    occurred_at: record.occurred_at,
    correlation_id: record.correlation_id,
    subject_ids: Object.values(record.subjects),
  }));
  await db.$executeRawUnsafe(
    `INSERT INTO audit_entries
       (tenant_id, id, event_type, occurred_at, correlation_id, subject_ids, record)
     SELECT * FROM ROWS FROM (
       json_to_recordset($1::json) AS (tenant_id uuid, id uuid, event_type text,
         occurred_at timestamptz, correlation_id text, subject_ids text[]),
       string_to_table($2, E'\\n'))
     ON CONFLICT DO NOTHING`,
    JSON.stringify(rows),
    // JSON holds no line break, and as lines it needs no second escaping.
    entries.map(({ json }) => json).join('\n'),
  );
}
