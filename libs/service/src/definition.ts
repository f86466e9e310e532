import type { ServiceName } from '@doorstep/messages';
import type { RawSql, Transactions } from '@doorstep/messaging';
import type { Type } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type pg from 'pg';
import type { z } from 'zod';
import type { Identifier } from './access/principal.js';
import type { RefusalTable } from './http/problems.js';
import type { PastedIds } from './pasted-ids.js';
import type { PersonalData } from './privacy/personal-data.js';
import type { ServiceSettings } from './settings.js';

/** Injects the service's checked settings. */
export const SETTINGS = Symbol('settings');
/** Injects the `EventLog`. Publish through `WritePath`, never through this. */
export const EVENT_LOG = Symbol('event log');
/** Injects the service's pino logger. */
export const LOGGER = Symbol('logger');

/**
 * All that is particular to a service. Its module can also inject `pg.Pool`, its own database
 * class, `WritePath`, `Vault`, `Jobs`, `Health` and `Metrics`.
 */
export interface ServiceDefinition {
  readonly name: ServiceName;
  readonly module: Type;
  readonly settings: z.ZodType<ServiceSettings>;
  /** The service's Prisma client. */
  readonly database: new (pool: pg.Pool) => Transactions<RawSql>;
  /** The folder that holds `schema.prisma` and `migrations/`. */
  readonly prisma: URL;
  readonly refusals: RefusalTable;
  /** Where it keeps personal data, if it keeps any. */
  readonly personalData?: PersonalData;
  /** The fields in which other systems' ids arrive, which shed their invisible marks. */
  readonly pastedIds?: PastedIds;
  /** For the gateway alone, which faces callers. Every other service demands a signed principal. */
  readonly edge?: {
    readonly identifier: Type<Identifier>;
    readonly addRoutes: (app: NestFastifyApplication) => void;
  };
}
