import { pause, waitFor } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import { proofVerified } from '@doorstep/messages';
import type { Cluster } from '../cluster.js';
import type { TopicRecorder } from '../topic-recorder.js';
import { type Fault, inTurn, PATIENTLY } from './fault.js';

// A record that never reaches the outbox is, to everyone after it, one that a broker lost.
const DROP_RECORDS = `
  CREATE TABLE messaging.drops AS SELECT 0 AS wanted, 0 AS done;
  CREATE FUNCTION messaging.drop_record() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    UPDATE messaging.drops SET done = done + 1 WHERE done < wanted;
    RETURN CASE WHEN FOUND THEN NULL ELSE NEW END;
  END $$;
  CREATE TRIGGER drop_record BEFORE INSERT ON messaging.outbox FOR EACH ROW
    WHEN (NEW.lines LIKE '%"event_type":"${proofVerified.type}"%')
    EXECUTE FUNCTION messaging.drop_record()`;

export async function kafkaFaults(cluster: Cluster, recorder: TopicRecorder): Promise<Fault[]> {
  const { kafka } = cluster;
  const stopBroker = (name: string, signal: 'SIGTERM' | 'SIGKILL'): Fault => {
    const next = inTurn(kafka.brokers);
    return {
      name,
      target: 'Kafka',
      async inject(downMs) {
        await kafka.restart(next(), signal, () => pause(downMs));
      },
    };
  };
  return [
    stopBroker('restart a broker in order', 'SIGTERM'),
    stopBroker('kill a broker', 'SIGKILL'),
    {
      // As a relay does that dies between publishing and deleting. A kill seldom hits that moment.
      name: 'publish events again',
      target: 'Kafka',
      inject: async () =>
        `${await waitFor('Kafka', () => recorder.repeatLatest(), PATIENTLY)} events`,
    },
    await dropRecords(cluster),
  ];
}

async function dropRecords(cluster: Cluster): Promise<Fault> {
  const { pathname } = new URL(cluster.deployment.service('proximity').settings.DATABASE_URL ?? '');
  const url = new URL(pathname, cluster.postgres.address).href;
  await queryOnce(url, DROP_RECORDS);
  let dropped = 0;
  return {
    name: "drop a proof's event",
    target: 'the outbox',
    async inject() {
      const ask = `UPDATE messaging.drops SET wanted = ${++dropped} RETURNING done = wanted AS is_done`;
      const isDone = async (): Promise<boolean> => (await queryOnce(url, ask))[0]?.is_done === true;
      await waitFor('a proof to drop', isDone, PATIENTLY);
    },
  };
}
