import type { Admin, Kafka } from 'kafkajs';

export async function withAdmin<T>(kafka: Kafka, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = kafka.admin();
  try {
    await admin.connect();
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** How many records of a topic lie ahead of a group. */
export async function lagOn(admin: Admin, groupId: string, topic: string): Promise<number> {
  const ends = await admin.fetchTopicOffsets(topic);
  const [committed] = await admin.fetchOffsets({ groupId, topics: [topic] });
  return ends.reduce((sum, { partition, low, high }) => {
    const offset = committed?.partitions.find((each) => each.partition === partition)?.offset;
    return sum + Math.max(0, Number(high) - Math.max(Number(low), Number(offset ?? -1)));
  }, 0);
}

/** The last offset of each partition that holds anything, by `topic/partition`. */
export async function lastOffsets(
  admin: Admin,
  topics: readonly string[],
): Promise<Map<string, bigint>> {
  const last = new Map<string, bigint>();
  for (const topic of topics) {
    for (const { partition, low, high } of await admin.fetchTopicOffsets(topic)) {
      if (BigInt(high) > BigInt(low)) last.set(`${topic}/${partition}`, BigInt(high) - 1n);
    }
  }
  return last;
}
