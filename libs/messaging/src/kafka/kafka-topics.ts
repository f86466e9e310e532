import { DAY_MS, isRecord, waitFor } from '@doorstep/kernel';
import type { Topic } from '@doorstep/messages';
import type { Admin, ITopicConfig, Kafka } from 'kafkajs';
import { withAdmin } from './offsets.js';

export interface TopicOptions {
  /** Goes before every topic and group, so that several installations can share a cluster. */
  readonly prefix: string;
  readonly partitions: number;
  /** -1 takes the broker's default. */
  readonly replicationFactor: number;
}

const LEADERS_WAIT_MS = 5000;

/** Creates topics that are missing. It asks about them by name, so other people's do not matter. */
export class KafkaTopics {
  private readonly known = new Set<string>();

  constructor(
    private readonly kafka: Kafka,
    private readonly options: TopicOptions,
    private readonly topology: readonly Topic[],
  ) {}

  async ensure(names: readonly string[]): Promise<void> {
    const unsure = names.filter((name) => !this.known.has(name));
    if (unsure.length === 0) return;
    await withAdmin(this.kafka, async (admin) => {
      const wanted = unsure.map((name) => this.configOf(name));
      const topics: ITopicConfig[] = [];
      for (const config of wanted) if (!(await exists(admin, config.topic))) topics.push(config);
      // kafkajs's own wait for leaders gives up on the first answer of a KRaft broker.
      if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false });
      for (const { topic } of wanted) {
        await waitFor(`the leaders of ${topic}`, () => admin.fetchTopicOffsets(topic), {
          timeoutMs: LEADERS_WAIT_MS,
        });
      }
    });
    for (const name of unsure) this.known.add(name);
  }

  /** Makes `ensure` ask the cluster again. */
  forget(): void {
    this.known.clear();
  }

  private configOf(name: string): ITopicConfig {
    const retention = this.topology.find((topic) => topic.name === name)?.retention;
    if (!retention) throw new Error(`The topic ${name} is not in the topology`);
    return {
      topic: this.options.prefix + name,
      numPartitions: this.options.partitions,
      replicationFactor: this.options.replicationFactor,
      configEntries: Object.entries(retentionConfig(retention)).map(([name, value]) => ({
        name,
        value,
      })),
    };
  }
}

async function exists(admin: Admin, topic: string): Promise<boolean> {
  try {
    await admin.fetchTopicMetadata({ topics: [topic] });
    return true;
  } catch (error) {
    if (isRecord(error) && error.type === 'UNKNOWN_TOPIC_OR_PARTITION') return false;
    throw error;
  }
}

function retentionConfig(retention: Topic['retention']): Record<string, string> {
  if (retention === 'compacted') return { 'cleanup.policy': 'compact' };
  if (retention !== 'forever') return { 'retention.ms': String(retention.days * DAY_MS) };
  return { 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' };
}
