import { HOUR_MS, waitFor } from '@doorstep/kernel';
import { TOPICS } from '@doorstep/messages';
import {
  DeadLetters,
  Dispatcher,
  type EventLog,
  EventTransport,
  KafkaEventLog,
  MESSAGING_MIGRATIONS,
  migrate,
  openPool,
  PostgresEventLog,
  pruneClaims,
  startRelay,
  Vault,
  WritePath,
} from '@doorstep/messaging';
import type { ValueProvider } from '@nestjs/common';
import pg from 'pg';
import type { Logger } from 'pino';
import { LOGGER, type ServiceDefinition, SETTINGS } from './definition.js';
import { Health } from './health.js';
import { ApiDocument } from './http/api-document.js';
import { Jobs } from './jobs.js';
import type { ServiceSettings } from './settings.js';

const DATABASE_WAIT_MS = 30_000;

/** What stands under every service: its database, the event log, and the loops between them. */
export interface Platform {
  readonly providers: ValueProvider[];
  readonly transport: EventTransport;
  close(): Promise<void>;
}

export async function openPlatform(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<Platform> {
  const pool = openPool(settings.DATABASE_URL, settings.DATABASE_POOL_SIZE);
  const ping = (): Promise<boolean> => pool.query('SELECT 1').then(() => true);
  await waitFor('the database', ping, { timeoutMs: DATABASE_WAIT_MS, everyMs: 250 });
  const folder = new URL('migrations', service.prisma);
  await migrate(pool, MESSAGING_MIGRATIONS, { schema: 'public', folder });

  const log = await openEventLog(service, settings, logger);
  const relay = startRelay(pool, log, logger);
  const prisma = new service.database(pool);
  const vault = new Vault(settings.DATA_SECRET);
  const deadLetters = new DeadLetters(pool);
  const dispatcher = new Dispatcher(deadLetters, logger);
  const transport = new EventTransport(`doorstep.${service.name}`, log, dispatcher);

  const jobs = new Jobs(pool, logger);
  jobs.every('prune-claims', HOUR_MS, () => pruneClaims(pool));

  // Without the event log a service still takes requests: their events wait in the outbox.
  const health = new Health();
  health.watch('database', ping, { vital: true });
  health.watch('relay', () => relay.problem === null);
  health.watch('consumer', () => transport.connected);

  const writes = new WritePath({ prisma, pool, vault, onEvents: () => relay.wake() });
  return {
    transport,
    providers: [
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
      await relay.stop();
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
  const options = {
    clientId: `doorstep.${service.name}`,
    brokers: settings.KAFKA_BROKERS,
    prefix: settings.KAFKA_PREFIX,
    partitions: settings.KAFKA_PARTITIONS,
    replicationFactor: settings.KAFKA_REPLICATION_FACTOR ?? -1,
  };
  return new KafkaEventLog(options, topics, logger);
}
