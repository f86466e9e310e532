import { pipeline } from 'node:stream/promises';
import type { Readable } from 'node:stream';
import { Refused, SECOND_MS } from '@doorstep/kernel';
import { Loop } from '@doorstep/messaging';
import { EventStreams, LOGGER, type Logger } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Database } from '../database.js';

const MAX_STREAMS_A_KEY = 500;
const CHECK_KEYS_MS = 2 * SECOND_MS;

/** Passes on a service's server-sent events for as long as the caller's key is good. */
@Injectable()
export class StreamRelay implements OnApplicationShutdown {
  private readonly byKey = new Map<string, Set<AbortController>>();
  private readonly checks: Loop;

  constructor(
    private readonly db: Database,
    private readonly streams: EventStreams,
    @Inject(LOGGER) logger: Logger,
  ) {
    const run = (): Promise<void> => this.endRevoked();
    this.checks = new Loop({ name: 'check-stream-keys', everyMs: CHECK_KEYS_MS, logger, run });
  }

  async relay(events: Readable, reply: FastifyReply): Promise<void> {
    const [{ keyId }, revoked] = [reply.request.caller, new AbortController()];
    const own = this.byKey.get(keyId) ?? new Set();
    try {
      if (own.size >= MAX_STREAMS_A_KEY) {
        throw new Refused('too_many_streams', { limit: MAX_STREAMS_A_KEY });
      }
      this.byKey.set(keyId, own.add(revoked));
      await this.streams.serve(reply, (response, ended) =>
        pipeline(events, response, {
          end: false,
          signal: AbortSignal.any([ended, revoked.signal]),
        }),
      );
    } finally {
      events.on('error', () => undefined).destroy();
      own.delete(revoked);
      if (own.size === 0) this.byKey.delete(keyId);
    }
  }

  onApplicationShutdown(): Promise<void> {
    return this.checks.stop();
  }

  /** One query, however many streams are open. */
  private async endRevoked(): Promise<void> {
    if (this.byKey.size === 0) return;
    const keys = await this.db.$queryRaw<{ id: string }[]>`
      SELECT id FROM api_keys WHERE id = ANY (${[...this.byKey.keys()]}::uuid[]) AND revoked_at IS NOT NULL`;
    for (const { id } of keys) for (const stream of this.byKey.get(id) ?? []) stream.abort();
  }
}
