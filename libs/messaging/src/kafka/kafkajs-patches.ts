// kafkajs is unmaintained, so what is wrong with its last version is patched here.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

/**
 * It re-arms this timer with a negative delay while nothing is pending, so an idle connection wakes
 * every millisecond. Queuing a request arms it anyway.
 */
export function quietIdleConnections(): void {
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}

interface Exchange {
  readonly response: { parse(answer: object): unknown };
}

interface Broker {
  lookupRequest: (...which: unknown[]) => (question: unknown) => Exchange;
  metadata: (this: Broker, topics?: readonly string[]) => Promise<unknown>;
}

/**
 * To find the brokers before it creates a topic or deletes a group, it asks about every topic of the
 * cluster, and fails if anyone's lacks a leader. After this, a request that names no topic is told of
 * none, so `listTopics` gives an empty list.
 */
export function ignoreUnnamedTopics(): void {
  const { prototype } = require('kafkajs/src/broker') as { prototype: Broker };
  const { metadata } = prototype;
  prototype.metadata = function (this: Broker, topics = []): Promise<unknown> {
    if (topics.length > 0) return metadata.call(this, topics);
    const brokersOnly = Object.create(this) as Broker;
    brokersOnly.lookupRequest =
      (...which) =>
      (question) => {
        const { response, ...exchange } = this.lookupRequest(...which)(question);
        const parse = (answer: object): unknown => response.parse({ ...answer, topicMetadata: [] });
        return { ...exchange, response: { ...response, parse } };
      };
    return metadata.call(brokersOnly);
  };
}
