import { existsSync } from 'node:fs';
import { parseFields } from '@doorstep/kernel';
import { z } from 'zod';

export class InvalidSettings extends Error {
  override readonly name = 'InvalidSettings';
}

export function wholeNumberSetting(min: number, max: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${min} to ${max}`;
  return z
    .string()
    .refine((value) => /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max, message)
    .transform(Number);
}

export const secretSetting = z.string().min(32);

export const httpUrlSetting = z.url({
  protocol: /^https?$/,
  error: ({ input }) => (input === undefined ? undefined : 'must be an http or https URL'),
});

const postgresUrl = z.string().regex(/^postgres(ql)?:\/\//, 'must start with postgres://');

export const switchSetting = z.stringbool({ error: 'must be true or false' });

/** All that `migrate` needs. */
export const databaseSettings = z.object({
  DATABASE_URL: postgresUrl.describe(
    "The service's own database. For TLS add `?sslmode=verify-full`, and `&sslrootcert=FILE` for a private authority.",
  ),
});

/** What every service reads from its environment. Extend it with `safeExtend`. */
export const serviceSettings = databaseSettings
  .extend({
    DOORSTEP_MODE: z
      .enum(['production', 'local'])
      .default('production')
      .describe('Only local mode starts on a well-known secret'),
    HOST: z.string().default('127.0.0.1').describe('The address to listen on'),
    PORT: wholeNumberSetting(0, 65_535).default(3000).describe('The port to listen on'),
    LOG_LEVEL: z
      .enum(['debug', 'info', 'warn', 'error', 'silent'])
      .default('info')
      .describe('The least level that is logged'),
    METRICS_PORT: wholeNumberSetting(1, 65_535)
      .optional()
      .describe('Where /metrics is served for Prometheus, with no key. Keep it off the internet.'),
    OTEL_EXPORTER_OTLP_ENDPOINT: httpUrlSetting
      .optional()
      .describe(
        'An OpenTelemetry collector that takes OTLP over HTTP. Without it nothing is traced.',
      ),
    OTEL_TRACES_SAMPLER_ARG: z
      .string()
      .regex(/^(0(\.\d+)?|1(\.0+)?)$/, 'must be a share from 0 to 1')
      .transform(Number)
      .default(1)
      .describe('The share of new traces that is kept'),
    MIGRATE_AT_START: switchSetting
      .default(true)
      .describe(
        'If false, the service refuses a database that `migrate` has not brought up to date',
      ),
    DATABASE_POOL_SIZE: wholeNumberSetting(5, 500)
      .default(12)
      .describe('The most connections that one replica opens for its work. Health takes one more.'),
    MAX_REQUESTS_UNDER_WAY: wholeNumberSetting(1, 100_000)
      .default(512)
      .describe('Past this a replica answers 503. The gateway counts each service apart.'),
    MAX_OUTBOX_CHANGES: wholeNumberSetting(1, 1_000_000_000)
      .default(50_000)
      .describe('Writes get 503 while more changes than this wait for an event log that is up'),
    PRINCIPAL_SECRET: secretSetting.describe(
      'Signs what the gateway tells a service about the caller. The same everywhere.',
    ),
    DATA_SECRET: secretSetting.describe(
      'Encrypts and hashes stored secrets. Different for each service, and never changed.',
    ),
    KAFKA_BROKERS: z
      .string()
      .regex(/^\S+:\d+(\s*,\s*\S+:\d+)*$/, 'must be host:port pairs, separated by commas')
      .transform((list) => list.split(',').map((broker) => broker.trim()))
      .optional()
      .describe('The Kafka cluster, as host:port pairs'),
    KAFKA_TLS: switchSetting.default(false).describe('Connects to the brokers over TLS'),
    KAFKA_TLS_CA_FILE: z
      .string()
      .refine(existsSync, 'must name a file that exists')
      .optional()
      .describe("A PEM file with the brokers' authority, if it is a private one. It turns TLS on."),
    KAFKA_SASL_MECHANISM: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['plain', 'scram-sha-256', 'scram-sha-512']))
      .default('scram-sha-512')
      .describe('How to log in to Kafka: plain, scram-sha-256 or scram-sha-512'),
    KAFKA_SASL_USERNAME: z.string().optional().describe('Turns SASL on'),
    KAFKA_SASL_PASSWORD: z.string().optional().describe('Goes with KAFKA_SASL_USERNAME'),
    KAFKA_PREFIX: z
      .string()
      .regex(/^[\w.-]{0,100}$/, 'must be letters, digits, dots, hyphens or underscores')
      .default('')
      .describe('Goes before every topic and consumer group'),
    KAFKA_PARTITIONS: wholeNumberSetting(1, 1000)
      .default(5)
      .describe('Partitions of a topic that Doorstep creates'),
    KAFKA_REPLICATION_FACTOR: wholeNumberSetting(1, 10)
      .optional()
      .describe("Replicas of a topic that Doorstep creates; otherwise the broker's default"),
    EVENT_LOG_URL: postgresUrl
      .optional()
      .describe('A database that all services share as their event log, in place of Kafka'),
  })
  .refine((settings) => settings.KAFKA_BROKERS ?? settings.EVENT_LOG_URL, {
    path: ['KAFKA_BROKERS'],
    error: 'or EVENT_LOG_URL is required',
  })
  .refine((settings) => !settings.KAFKA_SASL_USERNAME === !settings.KAFKA_SASL_PASSWORD, {
    path: ['KAFKA_SASL_USERNAME'],
    error: 'and KAFKA_SASL_PASSWORD go together',
  });

export type ServiceSettings = z.output<typeof serviceSettings>;

export type Environment = Readonly<Record<string, string | undefined>>;

/** Names every setting that is wrong at once, and never quotes a value. */
export function readSettings<T>(schema: z.ZodType<T>, environment: Environment): T {
  // Compose turns an unset variable into an empty one, and a mounted secret ends in a newline.
  const given = Object.entries(environment)
    .map(([name, value]) => [name, value?.trim()] as const)
    .filter(([, value]) => value);
  const parsed = parseFields(schema, Object.fromEntries(given));
  if (!parsed.errors) return parsed.value;
  throw new InvalidSettings(parsed.errors.map((e) => `${e.field} ${e.message}`).join('; '));
}
