import { backoffMs, messageOf, pause } from '@doorstep/kernel';
import type { Logger } from 'pino';

export interface LoopOptions {
  readonly name: string;
  readonly everyMs: number;
  readonly logger: Logger;
  /** May return the milliseconds until its next run, in place of `everyMs`. */
  readonly run: (stopping: AbortSignal) => Promise<unknown>;
}

/** Background work that never overlaps itself, and outlasts any failure. */
export class Loop {
  /** Why the last run failed, or null if it did not. */
  problem: string | null = null;

  private readonly stopping = new AbortController();
  private waking = new AbortController();
  private readonly finished: Promise<void>;

  constructor(private readonly options: LoopOptions) {
    this.finished = this.repeat();
  }

  /** Runs again as soon as possible, unless it is backing off from a failure. */
  wake(): void {
    this.waking.abort('woken');
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    await this.finished;
  }

  private async repeat(): Promise<void> {
    const { name, everyMs, logger, run } = this.options;
    const stopping = this.stopping.signal;
    const isStopping = (): boolean => stopping.aborted;
    // Lets the owner finish its own construction first.
    await Promise.resolve();
    for (let failures = 0; !isStopping();) {
      this.waking = new AbortController();
      try {
        const next = await run(stopping);
        if (this.problem !== null) logger.info({ loop: name }, 'recovered');
        [this.problem, failures] = [null, 0];
        await pause(typeof next === 'number' ? next : everyMs, this.waking.signal);
      } catch (error) {
        if (isStopping()) return;
        // One line for each cause, however long an outage lasts.
        if (this.problem !== messageOf(error)) logger.warn({ loop: name, err: error }, 'failing');
        this.problem = messageOf(error);
        await pause(backoffMs(++failures), stopping);
      }
    }
  }
}
