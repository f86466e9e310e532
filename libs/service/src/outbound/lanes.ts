import { MINUTE_MS, SECOND_MS } from '@doorstep/kernel';
import type { Loop } from '@doorstep/messaging';
import type { Logger } from 'pino';
import type { Jobs } from '../jobs.js';

/** Longer than any attempt. What a replica held when it died is due again after this. */
const LEASE_MS = 2 * MINUTE_MS;
const AT_ONCE_IN_A_LANE = 8;
const ROWS_A_ROUND = 64;

export interface LaneWork<Row> {
  readonly name: string;
  /** Whom a row goes to. */
  laneOf(row: Row): string;
  /** The rows that are due, longest waiting first, apart from those of the lanes that are full. */
  findDue(take: number, fullLanes: string[]): Promise<Row[]>;
  /** Makes rows due at another time. */
  postpone(rows: readonly Row[], until: Date): Promise<unknown>;
  /** Makes one attempt, and records how it went. */
  carry(row: Row, stopping: AbortSignal): Promise<unknown>;
}

/** Works off a table of outgoing calls, at least once each. A slow receiver fills only its own lane. */
export class Lanes<Row> {
  private readonly underWay = new Map<Promise<unknown>, string>();
  private readonly stopping = new AbortController();
  private readonly loop: Loop;

  constructor(
    private readonly work: LaneWork<Row>,
    jobs: Jobs,
    private readonly logger: Logger,
  ) {
    this.loop = jobs.every(work.name, SECOND_MS, () => this.startDue());
  }

  wake(): void {
    this.loop.wake();
  }

  /** Call it from `beforeApplicationShutdown`, while the database is still open. */
  async stop(): Promise<void> {
    await this.loop.stop();
    this.stopping.abort();
    await Promise.all(this.underWay.keys());
  }

  private async startDue(): Promise<void> {
    const { work } = this;
    const load = Map.groupBy(this.underWay.values(), (lane) => lane);
    const room = (lane: string): number => AT_ONCE_IN_A_LANE - (load.get(lane)?.length ?? 0);
    const due = await work.findDue(
      ROWS_A_ROUND,
      [...load.keys()].filter((lane) => room(lane) <= 0),
    );
    const rows = [...Map.groupBy(due, (row) => work.laneOf(row))].flatMap(([lane, own]) =>
      own.slice(0, room(lane)),
    );
    if (rows.length === 0) return;
    await work.postpone(rows, new Date(Date.now() + LEASE_MS));
    for (const row of rows) {
      const attempt: Promise<unknown> = work
        .carry(row, this.stopping.signal)
        .catch((error: unknown) =>
          this.logger.warn({ loop: work.name, err: error }, 'an attempt was not recorded'),
        )
        .finally(() => {
          this.underWay.delete(attempt);
          this.wake();
        });
      this.underWay.set(attempt, work.laneOf(row));
    }
    this.wake();
  }
}
