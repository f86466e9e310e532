import { messageOf } from '@doorstep/kernel';
import type { ServiceDefinition } from './definition.js';
import { createLogger } from './logging.js';
import { readSettings } from './settings.js';
import { startService } from './start.js';

/** Inside Kubernetes' default grace period. Whatever is cut short is safe to do again. */
const SHUTDOWN_LIMIT_MS = 20_000;

/** A service's `main`: runs it until a signal stops it, and exits with 1 if it cannot start. */
export async function runService(service: ServiceDefinition): Promise<void> {
  let logger = createLogger(service.name, { LOG_LEVEL: 'info' });
  const die = (error: unknown): never => {
    logger.fatal({ err: error }, messageOf(error));
    process.exit(1);
  };
  process.on('uncaughtException', die);

  try {
    const settings = readSettings(service.settings, process.env);
    logger = createLogger(service.name, settings);
    const running = await startService(service, settings, logger);
    logger.info('started');

    await new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
    setTimeout(() => die(new Error('Shutting down took too long')), SHUTDOWN_LIMIT_MS).unref();
    await running.stop();
    logger.info('stopped');
  } catch (error) {
    die(error);
  }
}
