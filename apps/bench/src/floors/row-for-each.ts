// A bare batch consumer: it parses each payment, and inserts a batch's rows in one statement.
import { createServer } from 'node:http';
import { LOOPBACK } from '@doorstep/local';
import { TOPICS } from '@doorstep/messages';
import { KafkaEventLog, openPool } from '@doorstep/messaging';
import { testLogger } from '@doorstep/testing';

interface Payment {
  payload: { tableOrderId: string; customerId: string; orderPayment: { paymentAmount: string } };
}

const { DATABASE_URL = '', KAFKA_BROKERS = '', KAFKA_PREFIX = '', PORT } = process.env;
const pool = openPool(DATABASE_URL);
await pool.query(`CREATE TABLE payments (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, bill text, customer text, amount numeric)`);

const cluster = { clientId: 'floor', brokers: KAFKA_BROKERS.split(','), prefix: KAFKA_PREFIX };
const options = { ...cluster, partitions: 5, replicationFactor: -1 };
new KafkaEventLog(options, [TOPICS.frontOfHouse], testLogger).subscribe({
  group: 'floor',
  topics: [TOPICS.frontOfHouse.name],
  async handle(records) {
    const payments = records.map(({ value }) => (JSON.parse(value.toString()) as Payment).payload);
    await pool.query({
      name: 'insert',
      text: `INSERT INTO payments (bill, customer, amount)
             SELECT * FROM unnest($1::text[], $2::text[], $3::numeric[])`,
      values: [
        payments.map((each) => each.tableOrderId),
        payments.map((each) => each.customerId),
        payments.map((each) => each.orderPayment.paymentAmount),
      ],
    });
  },
});

createServer().listen(Number(PORT), LOOPBACK);
