import { exclusively, Loop } from '@doorstep/messaging';
import type pg from 'pg';
import type { Logger } from 'pino';

/** A service's timers. They stop with the service. */
export class Jobs {
  private readonly loops: Loop[] = [];

  constructor(
    private readonly pool: pg.Pool,
    private readonly logger: Logger,
  ) {}

  /**
   * Runs now and then every `everyMs`, on one replica at a time, so a job keeps its state in the
   * database. It may return the milliseconds until its next run.
   */
  every(name: string, everyMs: number, job: (stopping: AbortSignal) => Promise<unknown>): Loop {
    const run = (stopping: AbortSignal): Promise<unknown> =>
      exclusively(this.pool, `job:${name}`, () => job(stopping));
    const loop = new Loop({ name, everyMs, logger: this.logger, run });
    this.loops.push(loop);
    return loop;
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }
}
