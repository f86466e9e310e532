import { z } from 'zod';
import type { Topic } from './topology.js';

/** Something that happened, ready for the outbox. The write path puts the envelope around it. */
export interface Fact {
  /** Only for an event that another system named. Ours get a new id. */
  readonly id?: string;
  readonly topic: string;
  readonly key: string;
  readonly type: string;
  readonly version: number;
  readonly occurredAt: Date;
  readonly payload: unknown;
}

export interface EventDefinition<Type extends string = string, Payload = unknown> {
  readonly type: Type;
  readonly topic: Topic;
  readonly version: number;
  readonly summary: string;
  readonly payload: z.ZodType<Payload>;
  of(payload: Payload, occurredAt: Date): Fact;
}

export type PayloadOf<Event extends EventDefinition> = z.output<Event['payload']>;

export const ANY_TYPE = '*';

/** For a consumer that takes a whole topic unread, the types that are added later included. */
export function anyEventOn(topic: Topic): EventDefinition {
  const summary = `Any event on ${topic.name}`;
  return defineEvent({ type: ANY_TYPE, topic, summary, payload: z.unknown(), key: () => '' });
}

/** Declares an event once, for its publisher and all of its consumers. */
export function defineEvent<const Type extends string, Payload>(event: {
  type: Type;
  topic: Topic;
  summary: string;
  payload: z.ZodType<Payload>;
  /** The aggregate's id. Events with the same key arrive in order. */
  key: (payload: NoInfer<Payload>) => string;
}): EventDefinition<Type, Payload> {
  const { type, topic, summary, key } = event;
  const version = 1;
  return {
    type,
    topic,
    version,
    summary,
    payload: event.payload,
    of: (payload, occurredAt) => ({
      topic: topic.name,
      key: key(payload),
      type,
      version,
      occurredAt,
      payload,
    }),
  };
}
