import { isRecord, messageOf } from '@doorstep/kernel';
import type { LoggerService } from '@nestjs/common';
import pino, { type DestinationStream, type Logger } from 'pino';

export type { Logger } from 'pino';

const GATHER_MS = 25;

/**
 * JSON lines. Requests are logged by route and never with headers, query or body. As a second
 * guard, the secrets among `settings` are blanked wherever they turn up, such as in an error.
 */
export function createLogger(
  service: string,
  settings: { readonly LOG_LEVEL: string },
  destination: DestinationStream = standardOutput(),
): Logger {
  const secrets = secretsIn(settings);
  return pino(
    {
      level: settings.LOG_LEVEL,
      base: { service },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
      hooks: {
        streamWrite: (line) =>
          secrets.reduce((text, secret) => text.replaceAll(secret, '[secret]'), line),
      },
    },
    destination,
  );
}

let output: DestinationStream | undefined;

/** Writes the lines of a few milliseconds together, and what is left when the process exits. */
function standardOutput(): DestinationStream {
  if (output) return output;
  const stream = pino.destination({ sync: true });
  let waiting = '';
  const flush = (): void => {
    if (waiting !== '') stream.write(waiting);
    waiting = '';
  };
  process.on('exit', flush);
  return (output = {
    write(line) {
      if (waiting === '') setTimeout(flush, GATHER_MS).unref();
      waiting += line;
    },
  });
}

function secretsIn(settings: object): string[] {
  const secrets = Object.entries(settings).flatMap(([name, value]) => {
    if (typeof value !== 'string') return [];
    if (/(SECRET|KEY|PASSWORD)$/.test(name)) return [value];
    // Hosted nodes take their key in the path or the query.
    const url = name.endsWith('URL') ? URL.parse(value) : null;
    const path = url && name.includes('RPC') ? url.pathname + url.search : '';
    return url ? [url.password, path] : [];
  });
  // Blanking a very short value would garble ordinary words.
  return secrets.filter((secret) => secret.length >= 8).map((s) => JSON.stringify(s).slice(1, -1));
}

/** Drivers hang rows, parameters and requests on their errors, so only these fields are kept. */
function describeError(error: unknown, depth = 0): object {
  if (!isRecord(error)) return { message: String(error) };
  const { name, code, stack, cause } = error;
  const inner = cause === undefined || depth > 3 ? undefined : describeError(cause, depth + 1);
  return { type: name, code, message: messageOf(error), stack, cause: inner };
}

/** Nest's own start-up chatter goes to the debug level. */
export function nestLogger(logger: Logger): LoggerService {
  return {
    log: (message: unknown) => logger.debug(messageOf(message)),
    warn: (message: unknown) => logger.warn(messageOf(message)),
    error: (message: unknown) => logger.error({ err: message }, messageOf(message)),
  };
}
