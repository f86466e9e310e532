import {
  describeRetention,
  jsonSchemaOf,
  PUBLISHED_EVENTS,
  UPSTREAM_EVENTS,
} from '@doorstep/messages';
import { code, GENERATED, table } from './markdown.mjs';

function fieldsOf({ properties = {}, required = [] }) {
  return Object.keys(properties).map((name) => code(required.includes(name) ? name : `${name}?`));
}

function sections(events) {
  return [...Map.groupBy(events, (event) => event.topic)].flatMap(([topic, own]) => [
    `### ${topic.name}`,
    describeRetention(topic),
    table(
      ['Type', 'Meaning', 'Payload'],
      own.map((event) => [
        code(event.type),
        event.summary,
        fieldsOf(jsonSchemaOf(event).properties.payload).join(', '),
      ]),
    ),
  ]);
}

export function eventsPage() {
  const { properties, required } = jsonSchemaOf(PUBLISHED_EVENTS[0]);
  return [
    GENERATED,
    '# Events',
    'An event is JSON, keyed by the id of what it is about. It arrives at least once, and in order ' +
      'for its key. Ignore the types and fields that you do not know. ' +
      '[asyncapi.json](asyncapi.json), which the gateway serves too, has the full schemas. ' +
      '`?` marks an optional field.',
    '## The envelope',
    table(
      ['Field', 'Note'],
      Object.entries(properties).map(([name, { description = '' }]) => [
        code(required.includes(name) ? name : `${name}?`),
        description,
      ]),
    ),
    '## What Doorstep publishes',
    ...sections(PUBLISHED_EVENTS),
    '## What ordering systems send',
    'These need only `event_id`, `event_type`, `occurred_at` and `payload`, and on a topic `tenant_id`.',
    ...sections(UPSTREAM_EVENTS),
  ].join('\n\n');
}
