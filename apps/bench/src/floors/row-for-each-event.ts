// A bare batch consumer of Proximity's events: it parses each, and keeps a batch in one statement.
import { createServer } from 'node:http';
import { LOOPBACK } from '@doorstep/local';
import { type Envelope, TOPICS } from '@doorstep/messages';
import { KafkaEventLog, openPool, type Subscriber } from '@doorstep/messaging';
import { testLogger } from '@doorstep/testing';

const INSERT = 'INSERT INTO events (id, tenant) SELECT * FROM unnest($1::uuid[], $2::uuid[])';
const pool = openPool(process.env.DATABASE_URL ?? '');
await pool.query('CREATE TABLE events (index bigserial PRIMARY KEY, id uuid, tenant uuid)');

const handle: Subscriber['handle'] = async (records) => {
  const events = records.map(({ value }) => JSON.parse(value.toString()) as Envelope);
  const values = [events.map((each) => each.event_id), events.map((each) => each.tenant_id)];
  await pool.query({ name: 'insert', text: INSERT, values });
};

const { KAFKA_BROKERS: brokers = '', KAFKA_PREFIX: prefix = '' } = process.env;
new KafkaEventLog(
  { clientId: 'floor', brokers: brokers.split(','), prefix, partitions: 5, replicationFactor: -1 },
  [TOPICS.proximity],
  testLogger,
).subscribe({ group: 'floor', topics: [TOPICS.proximity.name], handle });

createServer().listen(Number(process.env.PORT), LOOPBACK);
