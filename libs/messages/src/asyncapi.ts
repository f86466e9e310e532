import { z } from 'zod';
import { PUBLISHED_EVENTS } from './catalogue.js';
import { envelope } from './envelope.js';
import type { EventDefinition } from './event.js';
import type { Topic } from './topology.js';
import { UPSTREAM_EVENTS } from './upstream.js';

const upstreamEnvelope = envelope.pick({ event_id: true, tenant_id: true, occurred_at: true });

export function describeRetention({ retention }: Topic): string {
  if (retention === 'compacted') return 'Keeps the latest event of each key.';
  if (retention === 'forever') return 'Keeps events for ever.';
  return `Keeps events for ${retention.days} ${retention.days === 1 ? 'day' : 'days'}.`;
}

/** A whole message as JSON Schema. It allows further fields, since later versions may add them. */
export function jsonSchemaOf(event: EventDefinition): Record<string, unknown> {
  const own = { event_type: z.literal(event.type), payload: event.payload };
  const message = UPSTREAM_EVENTS.includes(event)
    ? upstreamEnvelope.extend(own)
    : envelope.extend(own);
  // Without this, a schema that has an id would be a reference into definitions of its own.
  const metadata = z.registry<z.GlobalMeta>();
  metadata.get = (schema) => ({ ...z.globalRegistry.get(schema), id: undefined });
  const schema = z.toJSONSchema(message, { target: 'draft-7', io: 'input', metadata });
  return { ...schema, $schema: undefined };
}

/** The AsyncAPI 3 document of what Doorstep sends, and of what it takes from ordering systems. */
export function asyncApiDocument(): Record<string, unknown> {
  const events = [...PUBLISHED_EVENTS, ...UPSTREAM_EVENTS];
  const topics = [...Map.groupBy(events, (event) => event.topic)];
  const keyed = <T>(list: readonly T[], entry: (item: T) => [string, unknown]): object =>
    Object.fromEntries(list.map(entry));
  return {
    asyncapi: '3.0.0',
    info: {
      title: 'Doorstep events',
      version: '1',
      description:
        'Events arrive at least once, and in order for each key. Ignore the types and fields that ' +
        'you do not know. An installation may put a prefix before each topic.',
    },
    defaultContentType: 'application/json',
    channels: keyed(topics, ([topic, own]) => [
      topic.name,
      {
        address: topic.name,
        description: describeRetention(topic),
        messages: keyed(own, ({ type }) => [type, { $ref: `#/components/messages/${type}` }]),
      },
    ]),
    operations: keyed(topics, ([{ name }, own]) => {
      const action = own.some((event) => UPSTREAM_EVENTS.includes(event)) ? 'receive' : 'send';
      return [`${action}.${name}`, { action, channel: { $ref: `#/channels/${name}` } }];
    }),
    components: {
      messages: keyed(events, (event) => [
        event.type,
        { name: event.type, summary: event.summary, payload: jsonSchemaOf(event) },
      ]),
    },
  };
}
