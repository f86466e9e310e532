import { hash } from 'node:crypto';
import type { RawSql } from '@doorstep/messaging';
import { type AuditRecord, canonicalJson } from '@doorstep/receipt';
import type { NewEntry } from '../log/tree-store.js';

/** It keeps only text, so that a batch's records are garbage while they are still cheap to collect. */
export interface NewAuditEntry extends NewEntry {
  /** The record's RFC 8785 form, which is what was hashed. */
  readonly json: string;
  /** What it is searched by, as JSON. */
  readonly columns: string;
}

export function toAuditEntry(record: AuditRecord): NewAuditEntry {
  const { tenant_id, id, event_type, occurred_at, correlation_id, subjects } = record;
  const subject_ids = Object.values(subjects);
  const json = canonicalJson(record);
  return {
    tenantId: tenant_id,
    // The portable `hashRecord` would cost the log a tenth of its rate. An entry's receipt uses that one.
    hash: Buffer.from(hash('sha256', json), 'hex'),
    json,
    columns: JSON.stringify({
      tenant_id,
      id,
      event_type,
      occurred_at,
      correlation_id,
      subject_ids,
    }),
  };
}

export async function saveAuditEntries(
  db: RawSql,
  entries: readonly NewAuditEntry[],
): Promise<void> {
  await db.$executeRawUnsafe(
    `INSERT INTO audit_entries
       (tenant_id, id, event_type, occurred_at, correlation_id, subject_ids, record)
     SELECT * FROM ROWS FROM (
       json_to_recordset($1::json) AS (tenant_id uuid, id uuid, event_type text,
         occurred_at timestamptz, correlation_id text, subject_ids text[]),
       string_to_table($2, E'\\n'))
     ON CONFLICT DO NOTHING`,
    `[${entries.map(({ columns }) => columns).join()}]`,
    // JSON holds no line break, and as lines it needs no second escaping.
    entries.map(({ json }) => json).join('\n'),
  );
}
