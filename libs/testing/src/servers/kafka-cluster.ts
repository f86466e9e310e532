import { readdirSync } from 'node:fs';
import { waitFor } from '@doorstep/kernel';
import { createClient, withAdmin } from '@doorstep/messaging';
import { testLogger } from '../event-logs.js';
import { type KafkaNode, type KafkaSetUp, newQuorum, startKafkaNode } from './kafka.js';

const BROKER_IDS = [2, 3];
const PATIENTLY = { timeoutMs: 180_000, everyMs: 250 };

/** A broker that is stopped again and again never repays the optimising compiler or a long lease. */
const QUICK_RESTARTS = {
  javaFlags: ['-XX:TieredStopAtLevel=1'],
  properties: {
    'broker.heartbeat.interval.ms': '500',
    'broker.session.timeout.ms': '6000',
    'leader.imbalance.check.interval.seconds': '3',
    'default.replication.factor': String(BROKER_IDS.length),
    'offsets.topic.replication.factor': String(BROKER_IDS.length),
  },
};

/** Two brokers that each hold every partition, and a controller apart, so that either can stop. */
export class KafkaCluster {
  private constructor(
    private readonly controller: KafkaNode,
    readonly brokers: readonly KafkaNode[],
  ) {}

  static async start(scratch: string, advertise?: KafkaSetUp['advertise']): Promise<KafkaCluster> {
    const quorum = await newQuorum();
    const setUp = { ...QUICK_RESTARTS, advertise };
    const controller = await startKafkaNode(
      scratch,
      { ...quorum, id: 1, roles: 'controller' },
      setUp,
    );
    const brokers = await Promise.all(
      BROKER_IDS.map((id) => startKafkaNode(scratch, { ...quorum, id, roles: 'broker' }, setUp)),
    );
    return new KafkaCluster(controller, brokers);
  }

  /** For KAFKA_BROKERS. */
  get address(): string {
    return this.brokers.map(({ address }) => address).join();
  }

  /**
   * SIGTERM makes a broker hand its partitions over first. Like an operator's rollout, this resolves
   * when the broker has caught up and leads its share of them again.
   */
  async restart(
    broker: KafkaNode,
    signal: 'SIGTERM' | 'SIGKILL',
    meanwhile: () => Promise<unknown> = () => Promise.resolve(),
  ): Promise<void> {
    await broker.process.interrupt(signal, meanwhile);
    await waitFor(`broker ${broker.id} to catch up`, () => hasCaughtUp(broker), PATIENTLY);
  }

  async stop(): Promise<void> {
    await Promise.all([this.controller, ...this.brokers].map(({ process }) => process.stop()));
  }
}

async function hasCaughtUp({ address, dataFolder }: KafkaNode): Promise<boolean> {
  // Each partition that a broker holds is a folder named TOPIC-NUMBER.
  const held = readdirSync(dataFolder).flatMap((name) => /^(.+)-\d+$/.exec(name)?.[1] ?? []);
  const names = [...new Set(held)].filter((name) => name !== '__cluster_metadata');
  const kafka = createClient({ clientId: 'test', brokers: [address] }, testLogger);
  const { topics } = await withAdmin(kafka, (admin) => admin.fetchTopicMetadata({ topics: names }));
  return topics
    .flatMap(({ partitions }) => partitions)
    .every(({ leader, replicas, isr }) => isr.length === replicas.length && leader === replicas[0]);
}
