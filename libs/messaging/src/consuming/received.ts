import { hash } from 'node:crypto';
import {
  decodeText,
  describeFields,
  isRecord,
  parseFields,
  parseJson,
  PLATFORM_TENANT,
  Unreadable,
} from '@doorstep/kernel';
import { envelope, type EventDefinition, type Fact, UPSTREAM_EVENTS } from '@doorstep/messages';
import { z } from 'zod';
import type { Origin } from '../writing/origin.js';

export interface ReceivedEvent<Type extends string = string, Payload = unknown> {
  readonly id: string;
  readonly type: Type;
  readonly topic: string;
  readonly occurredAt: Date;
  readonly origin: Origin;
  readonly payload: Payload;
  /** Only of an ordering system's event, whose id may have been used for another. */
  readonly digest?: string | undefined;
  /** All of it, as it was sent. */
  readonly message: Message;
}

export type Message = Readonly<Record<string, unknown> & { event_type: string }>;

/** What an adaptor is handed for an event. For a union of events it narrows on `type`. */
export type Received<Event extends EventDefinition> =
  Event extends EventDefinition<infer Type, infer Payload> ? ReceivedEvent<Type, Payload> : never;

// The least that a consumer needs. Ordering systems send no more than this.
const incoming = envelope.pick({ event_id: true, tenant_id: true, occurred_at: true }).extend({
  correlation_id: envelope.shape.correlation_id.optional().catch(undefined),
  traceparent: envelope.shape.traceparent.catch(undefined),
});

/** Reads a message far enough to know its type. Throws `Unreadable`. */
export function readMessage(value: Uint8Array): Message {
  const message = parseJson(decodeText(value));
  if (!hasType(message)) throw new Unreadable('has no event_type');
  return message;
}

function hasType(value: unknown): value is Message {
  return isRecord(value) && typeof value.event_type === 'string';
}

/**
 * Stands for what an event says. The payload is the parsed one, whose keys are in the schema's
 * order, so it is the same through the gateway as from Kafka. A sender that retries may stamp
 * `occurred_at` anew, so that is left out.
 */
export function digestOf({ type, payload }: Pick<Fact, 'type' | 'payload'>): string {
  return hash('sha256', type + JSON.stringify(payload), 'base64url').slice(0, 11);
}

/** Returns a reader of messages that have the event's type. The reader throws `Unreadable`. */
export function readerOf(event: EventDefinition): (message: Message) => ReceivedEvent {
  const schema = incoming.extend({ payload: event.payload });
  const actor = { role: 'system', id: event.topic.name };
  const isUpstream = UPSTREAM_EVENTS.includes(event);
  let compiled: typeof schema | undefined;
  return (message) => {
    const parsed = parseFields((compiled ??= z.compile(schema)), message);
    if (parsed.errors) {
      throw new Unreadable(
        `is not a valid ${message.event_type}: ${describeFields(parsed.errors)}`,
      );
    }
    const { event_id: id, tenant_id, occurred_at, correlation_id, payload } = parsed.value;
    return {
      id,
      type: message.event_type,
      message,
      topic: event.topic.name,
      occurredAt: new Date(occurred_at.toUpperCase()),
      origin: {
        tenantId: tenant_id.toLowerCase(),
        actor,
        correlationId: correlation_id ?? id,
        traceparent: parsed.value.traceparent,
      },
      payload,
      digest: isUpstream ? digestOf({ type: event.type, payload }) : undefined,
    };
  };
}

/** The tenant whose operator may see a message that was parked. */
export function tenantOf(value: Uint8Array): string {
  try {
    return z.object({ tenant_id: z.guid() }).parse(parseJson(decodeText(value))).tenant_id;
  } catch {
    return PLATFORM_TENANT;
  }
}
