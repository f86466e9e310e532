import type { ICustomPartitioner } from 'kafkajs';

const SEED = 0x9747b28c;
const MIX = 0x5bd1e995;

/** MurmurHash2 with the seed of Kafka's Java client. kafkajs's own works in BigInt, and is slow. */
function murmur2(data: Buffer): number {
  const tail = data.length & ~3;
  let hash = SEED ^ data.length;
  for (let at = 0; at < tail; at += 4) {
    const word = Math.imul(data.readInt32LE(at), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (tail < data.length) hash = Math.imul(hash ^ data.readUIntLE(tail, data.length - tail), MIX);
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return hash ^ (hash >>> 15);
}

/** Puts a key on the partition where the Java client would. */
export function partitionOf(key: string, partitions: number): number {
  return (murmur2(Buffer.from(key)) & 0x7fffffff) % partitions;
}

/** kafkajs drops what is meant for a partition that its producer has yet to hear of, and says nothing. */
export const asAddressed: ICustomPartitioner =
  () =>
  ({ topic, message: { partition }, partitionMetadata }) => {
    const known = partitionMetadata.find(({ partitionId }) => partitionId === partition);
    if (!known)
      throw new Error(`The producer does not know partition ${partition} of ${topic} yet`);
    return known.partitionId;
  };
