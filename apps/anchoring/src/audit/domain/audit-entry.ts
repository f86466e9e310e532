// Every state change in every context is an event, and each event gives one entry. An entry keeps
// ids and values of fixed form, and never free text, in which someone could have written a name.
import { isRecord } from '@doorstep/kernel';
import { jsonSchemaOf, PUBLISHED_EVENTS } from '@doorstep/messages';
import type { AuditRecord } from '@doorstep/receipt';

export interface Change {
  readonly id: string;
  readonly type: string;
  readonly source: string;
  readonly tenantId: string;
  readonly correlationId: string;
  readonly occurredAt: Date;
  readonly actor: AuditRecord['actor'];
  readonly payload: unknown;
}

type Value = AuditRecord['details'][string];

/** Stable codes, which are declared as plain strings. */
const CODES = ['code', 'role', 'rule'];

function hasFixedForm(schema: unknown): boolean {
  if (!isRecord(schema)) return false;
  if (Array.isArray(schema.anyOf)) return schema.anyOf.every(hasFixedForm);
  const isFixedText = ['enum', 'const', 'pattern', 'format'].some((keyword) => keyword in schema);
  const types = [schema.type].flat();
  return !types.includes('string') || isFixedText;
}

function fixedFieldsOf(message: unknown): Set<string> {
  const at = (value: unknown, key: string): unknown => (isRecord(value) ? value[key] : undefined);
  const fields = ['properties', 'payload', 'properties'].reduce(at, message);
  const entries = Object.entries(isRecord(fields) ? fields : {});
  return new Set(entries.filter(([, schema]) => hasFixedForm(schema)).map(([name]) => name));
}

const FIXED_FIELDS = new Map(
  PUBLISHED_EVENTS.map((event) => [event.type, fixedFieldsOf(jsonSchemaOf(event))]),
);

/** The same change and salt always give the same record, so a rebuilt log finds its entries again. */
export function auditRecordOf(change: Change, salt: string): AuditRecord {
  const payload = isRecord(change.payload) ? change.payload : {};
  const subjects: Record<string, string> = {};
  const details: Record<string, Value> = {};
  for (const [name, value] of Object.entries(payload)) {
    if (typeof value === 'string' && /_(id|ref)$/.test(name)) subjects[name] = value;
    else if (typeof value === 'number' || typeof value === 'boolean') details[name] = value;
    else if (typeof value === 'string' && name !== 'rule') {
      const isFixed = CODES.includes(name) || FIXED_FIELDS.get(change.type)?.has(name) === true;
      if (isFixed && !/email|phone/.test(name)) details[name] = value;
    }
  }
  return {
    record_type: 'audit_entry',
    id: change.id,
    tenant_id: change.tenantId,
    event_type: change.type,
    rule: typeof payload.rule === 'string' ? payload.rule : change.type,
    source: change.source,
    actor: change.actor,
    occurred_at: change.occurredAt.toISOString(),
    correlation_id: change.correlationId,
    subjects,
    details,
    salt,
  };
}
