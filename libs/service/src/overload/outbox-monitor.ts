import { HOUR_MS, SECOND_MS } from '@doorstep/kernel';
import { Loop, type Relay } from '@doorstep/messaging';
import type pg from 'pg';
import type { Logger } from 'pino';

/** Two steps in an index. Ids that were rolled back make it a little too high. */
const LENGTH = 'SELECT coalesce(max(id) - min(id) + 1, 0) AS length FROM messaging.outbox';

/**
 * Tells when changes come faster than a working relay can publish them. An outage of the event log
 * refuses nothing, and nor does what it left behind, for as long as that shrinks.
 */
export class OutboxMonitor {
  private readonly loop: Loop;
  private length = 0;
  /** The length that is put up with: the limit, or the least since an outage if that is more. */
  private allowed = Infinity;
  private askedAt = -Infinity;

  constructor(
    private readonly parts: { pool: pg.Pool; relay: Pick<Relay, 'problem'>; limit: number },
    logger: Logger,
  ) {
    this.loop = new Loop({ name: 'outbox-watch', everyMs: 0, logger, run: () => this.measure() });
  }

  /** By a recent look. Asking wakes the next one, so an idle service does not poll. */
  isFull(): boolean {
    if (performance.now() - this.askedAt >= SECOND_MS) {
      this.askedAt = performance.now();
      this.loop.wake();
    }
    return this.length > this.allowed;
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  /** Returns the milliseconds until the next look is due by itself. */
  async measure(): Promise<number> {
    const { pool, relay, limit } = this.parts;
    this.length = Number((await pool.query<{ length: string }>(LENGTH)).rows[0]?.length);
    const least = Math.max(limit, Math.min(this.allowed, this.length));
    this.allowed = relay.problem === null ? least : Infinity;
    return this.length > limit ? SECOND_MS : HOUR_MS;
  }
}
