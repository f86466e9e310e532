import { HOUR_MS } from '@doorstep/kernel';
import { BUSY, deleteInBatches, type DeleteSome, exclusively, Loop } from '@doorstep/messaging';
import type pg from 'pg';
import type { Logger } from 'pino';

/** How soon a job that another replica is running is tried again, in case that one has vanished. */
const STANDBY_MS = 5000;

/** A service's timers. They stop with the service. */
export class Jobs {
  private readonly loops: Loop[] = [];

  constructor(
    private readonly pool: pg.Pool,
    private readonly logger: Logger,
  ) {}

  /**
   * Runs now and then every `everyMs`, on one replica at a time, so a job keeps its state in the
   * database. It may return the milliseconds until its next run. `stopping` also aborts if this
   * replica loses its turn.
   */
  every(name: string, everyMs: number, job: (stopping: AbortSignal) => Promise<unknown>): Loop {
    const run = async (stopping: AbortSignal): Promise<unknown> => {
      const next = await exclusively(this.pool, `job:${name}`, (_, lost) =>
        job(AbortSignal.any([stopping, lost])),
      );
      return next === BUSY ? Math.min(everyMs, STANDBY_MS) : next;
    };
    const loop = new Loop({ name, everyMs, logger: this.logger, run });
    this.loops.push(loop);
    return loop;
  }

  /** Deletes rows that have expired, every hour. */
  prune(name: string, deleteSome: DeleteSome): void {
    this.every(name, HOUR_MS, (stopping) => deleteInBatches(deleteSome, stopping));
  }

  async stop(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }
}
