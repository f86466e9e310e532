import { readFileSync } from 'node:fs';
import { HOUR_MS } from '@doorstep/kernel';
import { TOPICS } from '@doorstep/messages';
import {
  DeadLetters,
  Dispatcher,
  type EventLog,
  EventTransport,
  KafkaEventLog,
  openPool,
  PostgresEventLog,
  pruneClaims,
  Relay,
  Vault,
  WritePath,
} from '@doorstep/messaging';
import type { ValueProvider } from '@nestjs/common';
import pg from 'pg';
import type { Logger } from 'pino';
import { ping, prepareDatabase } from './database.js';
import { EVENT_LOG, LOGGER, type ServiceDefinition, SETTINGS } from './definition.js';
import { Health } from './health.js';
import { ApiDocument } from './http/api-document.js';
import { Jobs } from './jobs.js';
import { OutboxMonitor } from './overload/outbox-monitor.js';
import { PersonalDataStore } from './privacy/personal-data-store.js';
import type { ServiceSettings } from './settings.js';
import { Metrics } from './telemetry/metrics.js';
import { watchPlatform } from './telemetry/platform-metrics.js';

/** What stands under every service: its database, the event log, and the loops between them. */
export interface Platform {
  readonly providers: ValueProvider[];
  readonly transport: EventTransport;
  readonly metrics: Metrics;
  readonly outbox: OutboxMonitor;
  close(): Promise<void>;
}

export async function openPlatform(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<Platform> {
  const pool = openPool(settings.DATABASE_URL, settings.DATABASE_POOL_SIZE);
  await prepareDatabase(pool, service, settings.MIGRATE_AT_START ? 'migrate' : 'check');

  const log = await openEventLog(service, settings, logger);
  const relay = new Relay(pool, log, logger);
  const prisma = new service.database(pool);
  const vault = new Vault(settings.DATA_SECRET);
  const deadLetters = new DeadLetters(pool);
  const dispatcher = new Dispatcher(deadLetters, logger);
  const transport = new EventTransport(`doorstep.${service.name}`, log, dispatcher);

  const jobs = new Jobs(pool, logger);
  jobs.every('prune-claims', HOUR_MS, (stopping) => pruneClaims(pool, stopping));

  const limit = settings.MAX_OUTBOX_CHANGES;
  const outbox = new OutboxMonitor({ pool: pool.monitor, relay, limit }, logger);

  // Without the event log a service still takes requests: their events wait in the outbox.
  const health = new Health();
  // Behind the requests in the pool's queue, a busy replica would look like a dead one.
  health.watch('database', () => ping(pool.monitor), { vital: true });
  health.watch('relay', () => relay.problem === null);
  health.watch('consumer', () => transport.connected);
  health.watch('consumer_alive', () => !transport.isDead, { vital: true });

  const metrics = new Metrics(service.name);
  watchPlatform(metrics, { pool, transport, health });

  const writes = new WritePath({ prisma, pool, vault, onEvents: relay.wake });
  return {
    transport,
    metrics,
    outbox,
    providers: [
      { provide: EVENT_LOG, useValue: log },
      { provide: EventTransport, useValue: transport },
      {
        provide: PersonalDataStore,
        useValue: new PersonalDataStore(pool, service.personalData ?? { tables: [] }),
      },
      { provide: Metrics, useValue: metrics },
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: logger },
      { provide: pg.Pool, useValue: pool },
      { provide: service.database, useValue: prisma },
      { provide: WritePath, useValue: writes },
      { provide: Vault, useValue: vault },
      { provide: DeadLetters, useValue: deadLetters },
      { provide: Dispatcher, useValue: dispatcher },
      { provide: Jobs, useValue: jobs },
      { provide: Health, useValue: health },
      { provide: ApiDocument, useValue: new ApiDocument() },
    ],
    async close() {
      await jobs.stop();
      await Promise.all([relay.stop(), outbox.stop()]);
      await log.close();
      await pool.end();
    },
  };
}

async function openEventLog(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<EventLog> {
  const topics = Object.values(TOPICS);
  if (!settings.KAFKA_BROKERS) {
    return PostgresEventLog.open(settings.EVENT_LOG_URL ?? '', topics, logger);
  }
  const { KAFKA_SASL_USERNAME: username, KAFKA_SASL_PASSWORD: password } = settings;
  const ca = settings.KAFKA_TLS_CA_FILE && readFileSync(settings.KAFKA_TLS_CA_FILE, 'utf8');
  const mechanism = settings.KAFKA_SASL_MECHANISM;
  const options = {
    tls: settings.KAFKA_TLS || ca !== undefined ? { ca } : undefined,
    sasl: username && password ? { mechanism, username, password } : undefined,
    clientId: `doorstep.${service.name}`,
    brokers: settings.KAFKA_BROKERS,
    prefix: settings.KAFKA_PREFIX,
    partitions: settings.KAFKA_PARTITIONS,
    replicationFactor: settings.KAFKA_REPLICATION_FACTOR ?? -1,
  };
  return new KafkaEventLog(options, topics, logger);
}
