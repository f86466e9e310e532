import kafkajs, { type Kafka, type SASLOptions } from 'kafkajs';
import type { Logger } from 'pino';
import { registerCodecs } from './codecs.js';
import { ignoreUnnamedTopics, quietIdleConnections } from './kafkajs-patches.js';

registerCodecs();
quietIdleConnections();
ignoreUnnamedTopics();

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
