// A bare batch consumer of `TOPIC`: it parses each event, and inserts a batch's rows in one statement.
import { createServer } from 'node:http';
import { LOOPBACK } from '@doorstep/local';
import { TOPICS } from '@doorstep/messages';
import { KafkaEventLog, openPool } from '@doorstep/messaging';
import { testLogger } from '@doorstep/testing';

interface Event {
  event_id: string;
  tenant_id: string;
  payload: { tableOrderId: string; customerId: string; orderPayment: { paymentAmount: string } };
}

type Column = [name: string, type: string, read: (event: Event) => string];

const OF_A_PAYMENT: Column[] = [
  ['bill', 'text', ({ payload }) => payload.tableOrderId],
  ['customer', 'text', ({ payload }) => payload.customerId],
  ['amount', 'numeric', ({ payload }) => payload.orderPayment.paymentAmount],
];
const OF_ANY_EVENT: Column[] = [
  ['event', 'uuid', ({ event_id }) => event_id],
  ['tenant', 'uuid', ({ tenant_id }) => tenant_id],
];

const { DATABASE_URL = '', KAFKA_BROKERS = '', KAFKA_PREFIX = '', TOPIC = '', PORT } = process.env;
const columns = TOPIC === TOPICS.frontOfHouse.name ? OF_A_PAYMENT : OF_ANY_EVENT;
const pool = openPool(DATABASE_URL);
await pool.query(`CREATE TABLE kept (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  ${columns.map(([name, type]) => `${name} ${type}`).join()})`);
const insert = `INSERT INTO kept (${columns.map(([name]) => name).join()})
  SELECT * FROM unnest(${columns.map(([, type], at) => `$${at + 1}::${type}[]`).join()})`;

const cluster = { clientId: 'baseline', brokers: KAFKA_BROKERS.split(','), prefix: KAFKA_PREFIX };
const options = { ...cluster, partitions: 5, replicationFactor: -1 };
new KafkaEventLog(options, Object.values(TOPICS), testLogger).subscribe({
  group: 'baseline',
  topics: [TOPIC],
  async handle(records) {
    const events = records.map(({ value }) => JSON.parse(value.toString()) as Event);
    const values = columns.map(([, , read]) => events.map(read));
    await pool.query({ name: 'insert', text: insert, values });
  },
});

createServer().listen(Number(PORT), LOOPBACK);
