// A row of the outbox holds the events of one commit, a line each: topic, key and envelope, with
// tabs between them. A row for each event would cost as much as the change that it tells of.
import { isRecord, newId } from '@doorstep/kernel';
import type { Envelope, Fact } from '@doorstep/messages';
import { uncompressSync } from 'lz4-napi';
import type { RawSql } from '../database/raw-sql.js';
import { MAX_RECORD_BYTES, type OutgoingRecord } from '../event-log.js';
import type { Origin } from './origin.js';

/** A larger commit takes several rows, so that the relay never has to hold all of it. */
const ROW_CHARACTERS = 200_000;

type Columns = [topics: string[], lines: string];

interface Line {
  readonly topic: string;
  readonly text: string;
}

export interface StoredRow {
  readonly lines: string;
  /** The lines in LZ4, as version 0.1.0 wrote those of a large commit. */
  readonly packed: Buffer | null;
}

/** The events that one commit adds to the outbox. */
export class Outbox {
  private readonly lines: Line[] = [];

  /** The statement that takes a row's columns as its parameters, numbered from `first`. */
  static insert(first: number, condition = 'true'): string {
    return `
      INSERT INTO messaging.outbox (topics, lines)
      SELECT $${first}::text[], $${first + 1}::text WHERE $${first + 1}::text <> '' AND ${condition}`;
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  add(origin: Origin, facts: readonly Fact[]): void {
    for (const fact of facts) {
      const value = JSON.stringify(toEnvelope(origin, fact));
      // An event that the broker refuses would hold up every one behind it.
      if (Buffer.byteLength(value) > MAX_RECORD_BYTES) {
        throw new RangeError(`A ${fact.type} event is larger than ${MAX_RECORD_BYTES} bytes`);
      }
      // JSON escapes every tab and line break.
      const text = [fact.topic, JSON.stringify(fact.key), value].join('\t');
      this.lines.push({ topic: fact.topic, text });
    }
  }

  /** For a commit of one statement. */
  asOneRow(): Columns {
    return columnsOf(this.lines);
  }

  async save(db: RawSql): Promise<void> {
    let row: Line[] = [];
    let characters = 0;
    for (const line of this.lines) {
      row.push(line);
      characters += line.text.length;
      if (characters < ROW_CHARACTERS && line !== this.lines.at(-1)) continue;
      await db.$executeRawUnsafe(Outbox.insert(1), ...columnsOf(row));
      [row, characters] = [[], 0];
    }
  }
}

function columnsOf(lines: readonly Line[]): Columns {
  return [[...new Set(lines.map(({ topic }) => topic))], lines.map(({ text }) => text).join('\n')];
}

/** Reads a row back. */
export function recordsIn({ lines, packed }: StoredRow): OutgoingRecord[] {
  return (packed ? uncompressSync(packed).toString() : lines).split('\n').map((line) => {
    const [topic = '', key = '', value = ''] = line.split('\t');
    return { topic, key: String(JSON.parse(key)), value };
  });
}

/** The envelope repeats these two, so that a subscriber can filter without knowing the type. */
function idIn(payload: unknown, field: string): string | undefined {
  const id = isRecord(payload) ? payload[field] : undefined;
  return typeof id === 'string' ? id : undefined;
}

function toEnvelope(origin: Origin, fact: Fact): Envelope {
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
