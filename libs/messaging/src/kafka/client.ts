import { createRequire } from 'node:module';
import kafkajs, { type Kafka, type SASLOptions } from 'kafkajs';
import type { Logger } from 'pino';
import { registerCodecs } from './codecs.js';

registerCodecs();

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// kafkajs 2.2.4 re-arms this timer with a negative delay while nothing is pending, so an idle
// connection wakes every millisecond. Queuing a request arms it anyway.
const { prototype } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue') as {
  prototype: RequestQueue;
};
const schedule = prototype.scheduleCheckPendingRequests;
prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
  if (this.pending.length > 0) schedule.call(this);
};

export type SaslCredentials = Extract<SASLOptions, { username: string }>;

export interface KafkaConnection {
  readonly clientId: string;
  readonly brokers: readonly string[];
  /** Without `ca`, the broker's certificate must come from an authority that Node trusts. */
  readonly tls?: { readonly ca?: string | undefined } | undefined;
  readonly sasl?: SaslCredentials | undefined;
}

export function createClient(connection: KafkaConnection, logger: Logger): Kafka {
  const { clientId, brokers, tls: ssl, sasl } = connection;
  return new kafkajs.Kafka({
    clientId,
    brokers: [...brokers],
    ssl,
    sasl,
    connectionTimeout: 5000,
    // Our own loops retry for ever, and can be stopped; long retries inside kafkajs cannot.
    retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1000 },
    logLevel: kafkajs.logLevel.WARN,
    // It reports each routine rebalance as an error. What matters reaches our loops as a failure.
    logCreator:
      () =>
      ({ namespace, log }) =>
        logger.debug({ kafkajs: namespace, cause: String(log.error ?? '') }, log.message),
  });
}
