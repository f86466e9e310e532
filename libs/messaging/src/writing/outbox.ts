import { isRecord, newId } from '@doorstep/kernel';
import type { Envelope, Fact } from '@doorstep/messages';
import { MAX_RECORD_BYTES } from '../event-log.js';
import type { Origin } from './origin.js';

/** The rows that one commit adds to the outbox. */
export class Outbox {
  private readonly topics: string[] = [];
  private readonly keys: string[] = [];
  private readonly values: string[] = [];

  /** The statement that takes `columns` as its parameters, numbered from `first`. */
  static insert(first: number, condition = 'true'): string {
    return `
      INSERT INTO messaging.outbox (topic, key, value)
      SELECT topic, key, value
      FROM unnest($${first}::text[], $${first + 1}::text[], $${first + 2}::text[])
        WITH ORDINALITY AS added (topic, key, value, position)
      WHERE ${condition} ORDER BY position`;
  }

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  get columns(): string[][] {
    return [this.topics, this.keys, this.values];
  }

  add(origin: Origin, facts: readonly Fact[]): void {
    for (const fact of facts) {
      const value = JSON.stringify(envelop(origin, fact));
      // A row that the broker refuses would hold up every row behind it.
      if (Buffer.byteLength(value) > MAX_RECORD_BYTES) {
        throw new RangeError(`A ${fact.type} event is larger than ${MAX_RECORD_BYTES} bytes`);
      }
      this.topics.push(fact.topic);
      this.keys.push(fact.key);
      this.values.push(value);
    }
  }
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
