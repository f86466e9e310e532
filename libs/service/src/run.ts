import { setFlagsFromString } from 'node:v8';
import { messageOf } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import type { Logger } from 'pino';
import { prepareDatabase } from './database.js';
import type { ServiceDefinition } from './definition.js';
import { createLogger } from './logging.js';
import {
  databaseSettings,
  InvalidSettings,
  readSettings,
  type ServiceSettings,
} from './settings.js';
import { replayEvents, startService } from './start.js';
import { wellKnownSecrets } from './well-known-secrets.js';

/** Inside Kubernetes' default grace period. Whatever is cut short is safe to do again. */
const SHUTDOWN_LIMIT_MS = 20_000;
/** On a large machine V8 would let garbage reach four times what is live. This caps nothing. */
const COLLECT_SOONER = '--heap-growing-percent=30';

/**
 * A service's `main`. It serves until a signal stops it, and exits with 1 if it cannot start. The
 * argument `migrate` only brings its database up to date, and `replay` only handles again the
 * events that a restored database has missed.
 */
export async function runService(service: ServiceDefinition): Promise<void> {
  let logger = createLogger(service.name, { LOG_LEVEL: 'info' });
  const die = (error: unknown): never => {
    logger.fatal({ err: error }, messageOf(error));
    process.exit(1);
  };
  process.on('uncaughtException', die);
  setFlagsFromString(COLLECT_SOONER);

  try {
    const task = process.argv[2] ?? 'serve';
    if (task === 'migrate') {
      const settings = readSettings(databaseSettings, process.env);
      logger = createLogger(service.name, { ...settings, LOG_LEVEL: 'info' });
      const pool = openPool(settings.DATABASE_URL);
      await prepareDatabase(pool, service, 'migrate').finally(() => pool.end());
      logger.info('migrated');
      return;
    }
    if (task !== 'serve' && task !== 'replay') {
      throw new Error(`There is no task ${task}. Give migrate, replay, or none to serve.`);
    }
    const settings = readSettings(service.settings, process.env);
    refuseWellKnownSecrets(settings);
    logger = createLogger(service.name, settings);
    if (task === 'replay') await replayEvents(service, settings, logger);
    else await serve(service, settings, logger);
    logger.info('stopped');
  } catch (error) {
    die(error);
  }
}

function refuseWellKnownSecrets(settings: ServiceSettings): void {
  const names = settings.DOORSTEP_MODE === 'local' ? [] : wellKnownSecrets(settings);
  if (names.length === 0) return;
  throw new InvalidSettings(
    `${names.join(', ')} must not hold a well-known or guessable secret outside local mode. ` +
      'Make new ones with `doorstep keys`.',
  );
}

async function serve(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<void> {
  const { OTEL_EXPORTER_OTLP_ENDPOINT: endpoint, OTEL_TRACES_SAMPLER_ARG: ratio } = settings;
  const flushTraces =
    endpoint &&
    (await import('./telemetry/trace-export.js')).exportTraces(service.name, { endpoint, ratio });
  const running = await startService(service, settings, logger);
  logger.info('started');

  await new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  setTimeout(() => {
    throw new Error('Shutting down took too long');
  }, SHUTDOWN_LIMIT_MS).unref();
  await running.stop();
  if (flushTraces) await flushTraces();
}
