// A row of the outbox holds the events of one commit, a line each: topic, key and envelope, with
// tabs between them. A row for each event would cost as much as the change that it tells of. The
// full rows of a large commit are compressed, which costs less than PostgreSQL's storing them whole.
import { isRecord, newId } from '@doorstep/kernel';
import type { Envelope, Fact } from '@doorstep/messages';
import { compressSync, uncompressSync } from 'lz4-napi';
import type { RawSql } from '../database/raw-sql.js';
import { MAX_RECORD_BYTES, type OutgoingRecord } from '../event-log.js';
import type { Origin } from './origin.js';

/** A larger commit takes several rows, so that the relay never has to hold all of it. */
const ROW_BYTES = 200_000;
const MOST_BYTES_IN_A_CHARACTER = 3;
const [TAB, LINE_BREAK] = [0x09, 0x0a];

const INSERT_PACKED = `INSERT INTO messaging.outbox (topics, lines, packed, unpacked_bytes)
  VALUES ($1::text[], '', $2::bytea, $3::integer)`;

export interface StoredRow {
  readonly lines: string;
  readonly packed: Buffer | null;
}

/** A row that is being filled. Its bytes lie outside the heap, where the collector need not move them. */
export class OutboxRow {
  private readonly topics = new Set<string>();
  private bytes = Buffer.alloc(0);
  size = 0;

  /** The statement that takes `plain` as its parameters, numbered from `first`. */
  static insert(first: number, condition = 'true'): string {
    return `
      INSERT INTO messaging.outbox (topics, lines)
      SELECT $${first}::text[], $${first + 1}::text WHERE $${first + 1}::text <> '' AND ${condition}`;
  }

  add(origin: Origin, fact: Fact): void {
    // JSON escapes every tab and line break.
    const head = `${this.size > 0 ? '\n' : ''}${fact.topic}\t${JSON.stringify(fact.key)}\t`;
    const value = JSON.stringify(envelop(origin, fact));
    const room = this.size + (head.length + value.length) * MOST_BYTES_IN_A_CHARACTER;
    if (room > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(room, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, this.size);
      this.bytes = larger;
    }
    const valueAt = this.size + this.bytes.write(head, this.size);
    const valueBytes = this.bytes.write(value, valueAt);
    // An event that the broker refuses would hold up every one behind it.
    if (valueBytes > MAX_RECORD_BYTES) {
      throw new RangeError(`A ${fact.type} event is larger than ${MAX_RECORD_BYTES} bytes`);
    }
    this.size = valueAt + valueBytes;
    this.topics.add(fact.topic);
  }

  plain(): [topics: string[], lines: string] {
    return [[...this.topics], this.bytes.toString('utf8', 0, this.size)];
  }

  /** Compresses it, and begins again. */
  pack(): [topics: string[], packed: Buffer, unpackedBytes: number] {
    const [topics, size] = [[...this.topics], this.size];
    this.topics.clear();
    this.size = 0;
    return [topics, compressSync(this.bytes.subarray(0, size)), size];
  }
}

/** The events that one transaction adds to the outbox. */
export class Outbox {
  private readonly full: ReturnType<OutboxRow['pack']>[] = [];
  private readonly last = new OutboxRow();

  get isEmpty(): boolean {
    return this.last.size === 0 && this.full.length === 0;
  }

  add(origin: Origin, facts: readonly Fact[]): void {
    for (const fact of facts) {
      this.last.add(origin, fact);
      if (this.last.size >= ROW_BYTES) this.full.push(this.last.pack());
    }
  }

  async save(db: RawSql): Promise<void> {
    for (const row of this.full) await db.$executeRawUnsafe(INSERT_PACKED, ...row);
    if (this.last.size > 0) await db.$executeRawUnsafe(OutboxRow.insert(1), ...this.last.plain());
  }
}

/** Reads a row back. */
export function recordsIn(row: StoredRow): OutgoingRecord[] {
  const bytes = row.packed ? uncompressSync(row.packed) : Buffer.from(row.lines);
  const records: OutgoingRecord[] = [];
  for (let start = 0; start < bytes.length;) {
    const valueAt = bytes.indexOf(TAB, bytes.indexOf(TAB, start) + 1) + 1;
    const lineBreak = bytes.indexOf(LINE_BREAK, valueAt);
    const end = lineBreak < 0 ? bytes.length : lineBreak;
    const head = bytes.toString('utf8', start, valueAt);
    const keyAt = head.indexOf('\t');
    const key = String(JSON.parse(head.slice(keyAt)));
    records.push({ topic: head.slice(0, keyAt), key, value: bytes.subarray(valueAt, end) });
    start = end + 1;
  }
  return records;
}

/** The envelope repeats these two, so that a subscriber can filter without knowing the type. */
function idIn(payload: unknown, field: string): string | undefined {
  const id = isRecord(payload) ? payload[field] : undefined;
  return typeof id === 'string' ? id : undefined;
}

function envelop(origin: Origin, fact: Fact): Envelope {
  const id = fact.id ?? newId();
  return {
    event_id: id,
    event_type: fact.type,
    schema_version: fact.version,
    tenant_id: origin.tenantId,
    correlation_id: origin.correlationId,
    idempotency_key: origin.idempotency?.key ?? id,
    occurred_at: fact.occurredAt.toISOString(),
    actor: origin.actor,
    traceparent: origin.traceparent,
    recipient_id: idIn(fact.payload, 'recipient_id'),
    provider_id: idIn(fact.payload, 'provider_id'),
    payload: fact.payload,
  };
}
