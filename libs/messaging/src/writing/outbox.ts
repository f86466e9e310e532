// A row of the outbox holds the events of one commit, a line each: topic, key and envelope, with
// tabs between them. A row for each event would cost as much as the change that it tells of.
import { isRecord, newId } from '@doorstep/kernel';
import type { Envelope, Fact } from '@doorstep/messages';
import { MAX_RECORD_BYTES, type OutgoingRecord } from '../event-log.js';
import type { Origin } from './origin.js';

/** A larger commit takes several rows, so that the relay never has to hold all of it. */
const ROW_CHARACTERS = 1_000_000;
const MOST_BYTES_IN_A_CHARACTER = 3;

type Columns = [topics: string[], lines: string];

interface Line {
  readonly topic: string;
  readonly text: string;
}

/** The events that one commit adds to the outbox. */
export class Outbox {
  private readonly lines: Line[] = [];

  /** The statement that takes one row's columns as its parameters, numbered from `first`. */
  static insert(first: number, condition = 'true'): string {
    return `
      INSERT INTO messaging.outbox (topics, lines)
      SELECT $${first}::text[], $${first + 1}::text WHERE $${first + 1}::text <> '' AND ${condition}`;
  }

  /** Reads a row's lines back. */
  static recordsIn(lines: string): OutgoingRecord[] {
    return lines.split('\n').map((line) => {
      const keyAt = line.indexOf('\t') + 1;
      const valueAt = line.indexOf('\t', keyAt) + 1;
      const key = String(JSON.parse(line.slice(keyAt, valueAt)));
      return { topic: line.slice(0, keyAt - 1), key, value: line.slice(valueAt) };
    });
  }

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  /** For a commit of one statement. */
  asOneRow(): Columns {
    return columnsOf(this.lines);
  }

  *rows(): Generator<Columns> {
    let [from, characters] = [0, 0];
    for (const [index, { text }] of this.lines.entries()) {
      characters += text.length;
      if (characters < ROW_CHARACTERS && index < this.lines.length - 1) continue;
      yield columnsOf(this.lines.slice(from, index + 1));
      [from, characters] = [index + 1, 0];
    }
  }

  add(origin: Origin, facts: readonly Fact[]): void {
    for (const fact of facts) {
      const value = JSON.stringify(envelop(origin, fact));
      // An event that the broker refuses would hold up every one behind it.
      const mayBeLarge = value.length * MOST_BYTES_IN_A_CHARACTER > MAX_RECORD_BYTES;
      if (mayBeLarge && Buffer.byteLength(value) > MAX_RECORD_BYTES) {
        throw new RangeError(`A ${fact.type} event is larger than ${MAX_RECORD_BYTES} bytes`);
      }
      // JSON escapes every tab and line break.
      const text = `${fact.topic}\t${JSON.stringify(fact.key)}\t${value}`;
      this.lines.push({ topic: fact.topic, text });
    }
  }
}

function columnsOf(lines: readonly Line[]): Columns {
  return [[...new Set(lines.map(({ topic }) => topic))], lines.map(({ text }) => text).join('\n')];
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
