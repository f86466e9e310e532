import { Refused } from '@doorstep/kernel';
import { INNER_SERVICES, type InnerService, urlSettingOf } from '@doorstep/messages';
import {
  ANSWER_TIMEOUT_MS,
  type Caller,
  ForeignProblem,
  LOGGER,
  type Logger,
  pageOf,
  type Principal,
  PRINCIPAL_HEADER,
  principalSigner,
  problemDocument,
  SETTINGS,
} from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Dispatcher, Pool } from 'undici';
import { z } from 'zod';
import type { Settings } from '../settings.js';

const anyPage = pageOf(z.unknown());
const POOL_OPTIONS = { connections: 256, connectTimeout: 3000, headersTimeout: ANSWER_TIMEOUT_MS };
/** A stream keeps its connection, so streams have a pool of their own. A silent one is dead. */
const STREAM_OPTIONS = { ...POOL_OPTIONS, connections: null, bodyTimeout: 45_000 };

interface Link {
  readonly pool: Pool;
  readonly streams: Pool;
  readonly sign: (principal: Principal) => string;
}

export interface Call {
  readonly method: string;
  readonly path: string;
  readonly headers?: Readonly<Record<string, string | string[] | undefined>>;
  readonly body?: Buffer | undefined;
  readonly signal?: AbortSignal;
  readonly isStream?: boolean;
  /** A health check, which like a stream never waits for a connection. */
  readonly isProbe?: boolean;
}

/** Keep-alive connections to the services behind the gateway. */
@Injectable()
export class Services implements OnApplicationShutdown {
  private readonly links = new Map<InnerService, Link>();

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    for (const service of INNER_SERVICES) {
      const url = settings[urlSettingOf(service)];
      if (typeof url !== 'string') continue;
      this.links.set(service, {
        pool: new Pool(new URL(url).origin, POOL_OPTIONS),
        streams: new Pool(new URL(url).origin, STREAM_OPTIONS),
        sign: principalSigner(settings.PRINCIPAL_SECRET, service),
      });
    }
  }

  get deployed(): InnerService[] {
    return [...this.links.keys()];
  }

  /** Calls a service in the caller's name. */
  async send(service: InnerService, caller: Caller, call: Call): Promise<Dispatcher.ResponseData> {
    const link = this.links.get(service);
    if (!link) throw new Refused('service_not_deployed', { service });
    const headers = {
      ...call.headers,
      [PRINCIPAL_HEADER]: link.sign(caller),
      'x-correlation-id': caller.correlationId,
      traceparent: caller.traceparent,
    };
    try {
      const pool = call.isStream || call.isProbe ? link.streams : link.pool;
      return await pool.request({ ...call, headers });
    } catch (error) {
      this.logger.debug({ err: error, correlation_id: caller.correlationId }, `${service} is away`);
      throw new Refused('unavailable', { part: `${service} service` });
    }
  }

  /** Every row of a list. `path` has a query already. */
  async readAll(service: InnerService, caller: Caller, path: string): Promise<unknown[]> {
    const rows: unknown[] = [];
    for (let more = ''; ;) {
      const page = anyPage.parse(await this.read(service, caller, path + more));
      rows.push(...page.data);
      if (page.next_cursor === null) return rows;
      more = `&cursor=${page.next_cursor}`;
    }
  }

  /** Reads JSON from a service, by POST if there is a question. Its refusal becomes the gateway's own. */
  async read(
    service: InnerService,
    caller: Caller,
    path: string,
    question?: object,
  ): Promise<unknown> {
    const posting = question && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: Buffer.from(JSON.stringify(question)),
    };
    const { statusCode, body } = await this.send(service, caller, {
      method: 'GET',
      path,
      ...posting,
    });
    const answer = await body.json().catch(() => {
      throw new Refused('unavailable', { part: `${service} service` });
    });
    if (statusCode === 200) return answer;
    const problem = problemDocument.safeParse(answer);
    if (problem.success) throw new ForeignProblem(problem.data);
    throw new Refused('unavailable', { part: `${service} service` });
  }

  async onApplicationShutdown(): Promise<void> {
    const pools = [...this.links.values()].flatMap(({ pool, streams }) => [pool, streams]);
    await Promise.all(pools.map((pool) => pool.destroy()));
  }
}
