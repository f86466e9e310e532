import { SECOND_MS } from '@doorstep/kernel';
import type { Loop } from '@doorstep/messaging';
import type { Logger } from 'pino';
import type { Jobs } from '../jobs.js';

/** What a replica held when it died is due again after this. A longer attempt renews it. */
const LEASE_MS = 10 * SECOND_MS;
const RENEW_MS = 3 * SECOND_MS;
const AT_ONCE_FOR_A_RECEIVER = 8;
const ROWS_A_ROUND = 64;

/** Some rows, unless their time has changed. It has the shape of a Prisma filter. */
export interface StillDue {
  readonly id: { in: string[] };
  readonly dueAt: { lte: Date } | { in: Date[] };
}

export interface OutboundWork<Row> {
  readonly name: string;
  /** Whom a row goes to. */
  receiverOf(row: Row): string;
  /** The rows that are due, longest waiting first, apart from those of the receivers that are busy. */
  findDue(take: number, busyReceivers: string[]): Promise<Row[]>;
  /** Makes rows due at another time. */
  postpone(where: StillDue, until: Date): Promise<unknown>;
  /** Makes one attempt, and records how it went. */
  attempt(row: Row, stopping: AbortSignal): Promise<unknown>;
}

/** Works off a table of outgoing calls, at least once each. A slow receiver delays only its own. */
export class OutboundQueue<Row extends { readonly id: string }> {
  private readonly underWay = new Map<Promise<unknown>, string>();
  private readonly stopping = new AbortController();
  private readonly loop: Loop;

  constructor(
    private readonly work: OutboundWork<Row>,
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
    const load = Map.groupBy(this.underWay.values(), (receiver) => receiver);
    const room = (receiver: string): number =>
      AT_ONCE_FOR_A_RECEIVER - (load.get(receiver)?.length ?? 0);
    const due = await work.findDue(
      ROWS_A_ROUND,
      [...load.keys()].filter((receiver) => room(receiver) <= 0),
    );
    const rows = [...Map.groupBy(due, (row) => work.receiverOf(row))].flatMap(([receiver, own]) =>
      own.slice(0, room(receiver)),
    );
    if (rows.length === 0) return;
    const lease = new Date(Date.now() + LEASE_MS);
    await work.postpone(
      { id: { in: rows.map(({ id }) => id) }, dueAt: { lte: new Date() } },
      lease,
    );
    for (const row of rows) {
      const renewing = this.keepRenewing(row, lease);
      const attempt: Promise<unknown> = work
        .attempt(row, this.stopping.signal)
        .catch((error: unknown) =>
          this.logger.warn({ loop: work.name, err: error }, 'an attempt was not recorded'),
        )
        .finally(() => {
          clearInterval(renewing);
          this.underWay.delete(attempt);
          this.wake();
        });
      this.underWay.set(attempt, work.receiverOf(row));
    }
    this.wake();
  }

  /** Moves only a time that it set itself, so it cannot undo what the attempt has just recorded. */
  private keepRenewing({ id }: Row, first: Date): NodeJS.Timeout {
    const leases = [first];
    return setInterval(() => {
      const [where, next] = [
        { id: { in: [id] }, dueAt: { in: [...leases] } },
        Date.now() + LEASE_MS,
      ];
      leases.push(new Date(next));
      // At worst the lease runs out, and the call is made twice.
      this.work.postpone(where, new Date(next)).catch(() => undefined);
    }, RENEW_MS);
  }
}
