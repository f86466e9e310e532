import { Refused } from '@doorstep/kernel';
import type { Fact, Topic } from '@doorstep/messages';
import type pg from 'pg';
import { claimInInbox } from '../consuming/inbox.js';
import type { ReceivedEvent } from '../consuming/received.js';
import { PRISMA_LIMITS } from '../database/limits.js';
import { inTransaction, type RawSql, statementName } from '../database/raw-sql.js';
import { Claim } from './idempotency.js';
import type { Origin } from './origin.js';
import { Outbox } from './outbox.js';
import type { Vault } from './vault.js';

/** What the write path needs of a Prisma client. */
export interface Transactions<Db> {
  $transaction<T>(
    work: (db: Db) => Promise<T>,
    options: { maxWait: number; timeout: number },
  ): Promise<T>;
}

/** A change under way. Lock an aggregate's row before emitting about it: that orders its events. */
export interface Change<Db> {
  readonly db: Db;
  readonly origin: Origin;
  readonly emit: (...facts: Fact[]) => void;
  /** The same transaction, for an administrator or a timer that acts on a tenant's behalf. */
  readonly forTenant: (tenantId: string) => Change<Db>;
}

export interface Batch<Db, Event> {
  readonly db: Db;
  /** The events that were not handled before, in order. */
  readonly events: readonly Event[];
  readonly changeFor: (event: Event) => Change<Db>;
}

/** A whole change as one statement, or only an answer if there is nothing to change. */
export interface Plan<T> {
  readonly answer: T;
  /**
   * Constant text: the queries of a WITH clause. The one named `change` returns a row if the state
   * was still as the use case saw it; otherwise none of them may change anything.
   */
  readonly sql?: string;
  readonly values?: readonly unknown[];
  readonly facts?: readonly Fact[];
}

type Transaction<Db> = <T>(work: (db: Db) => Promise<T>) => Promise<T>;

const MAX_PLANS = 5;
const REPEAT = Symbol('the key was claimed before');

/**
 * The one way to change state: the change, its events, and the claim that stops a repeat commit
 * together. An answer is kept as JSON for replay, so it must be plain data. Make no network call
 * inside `work`.
 */
export class WritePath<Db extends RawSql = RawSql> {
  private readonly inPrisma: Transaction<Db> = (work) =>
    this.parts.prisma.$transaction(work, PRISMA_LIMITS);
  private readonly inSql: Transaction<RawSql> = (work) => inTransaction(this.parts.pool, work);

  constructor(
    private readonly parts: {
      readonly prisma: Transactions<Db>;
      readonly pool: pg.Pool;
      readonly vault: Vault;
      readonly onEvents: () => void;
    },
  ) {}

  /** Runs a command. A repeat under the same Idempotency-Key gets the first answer. */
  async commit<T>(origin: Origin, work: (change: Change<Db>) => Promise<T>): Promise<T> {
    const claim = Claim.of(origin, this.parts.vault);
    const result = await this.transact(this.inPrisma, async (db, changeFor) => {
      const take = `${Claim.insert(1)} ON CONFLICT DO NOTHING`;
      if (claim && (await db.$executeRawUnsafe(take, ...claim.columns())) === 0) return REPEAT;
      const answer = await work(changeFor(origin));
      if (claim) await db.$executeRawUnsafe(Claim.saveAnswer, ...claim.columns({ answer }));
      return { answer };
    });
    const outcome = result === REPEAT ? await claim?.firstAnswer<T>(this.parts.pool) : result;
    // Without an outcome, the claim expired between the two statements.
    return outcome ? outcome.answer : this.commit(origin, work);
  }

  /** `commit` for a hot path: one prepared statement, planned again if it lost a race. */
  async commitStatement<T>(origin: Origin, plan: () => Plan<T> | Promise<Plan<T>>): Promise<T> {
    const claim = Claim.of(origin, this.parts.vault);
    try {
      for (let attempt = 0; attempt < MAX_PLANS; attempt++) {
        const planned = await plan();
        if (await this.execute(origin, planned, claim)) return planned.answer;
      }
      throw new Refused('contended');
    } catch (error) {
      // A repeat is often refused by the very state that the first request left behind.
      const mayRepeat = error instanceof Refused || Claim.isTaken(error);
      const first = mayRepeat && (await claim?.firstAnswer<T>(this.parts.pool));
      if (first) return first.answer;
      throw error;
    }
  }

  /** Handles an event, unless it was handled before. */
  consume(event: ReceivedEvent, work: (change: Change<Db>) => Promise<void>): Promise<void> {
    return this.consumeAll([event], ({ changeFor }) => work(changeFor(event)));
  }

  /** Handles many events in one transaction. `work` is not called if all are repeats. */
  consumeAll<Event extends ReceivedEvent>(
    received: readonly Event[],
    work: (batch: Batch<Db, Event>) => Promise<void>,
  ): Promise<void> {
    return this.consumeIn(this.inPrisma, received, work);
  }

  /** `consumeAll` for a hot path, whose work is all SQL. */
  consumeAllInSql<Event extends ReceivedEvent>(
    received: readonly Event[],
    work: (batch: Batch<RawSql, Event>) => Promise<void>,
  ): Promise<void> {
    return this.consumeIn(this.inSql, received, work);
  }

  /** True once all that was emitted on a topic is durable in the event log. */
  async hasPublished(topic: Topic): Promise<boolean> {
    const waiting = 'SELECT FROM messaging.outbox WHERE $1 = ANY (topics) LIMIT 1';
    return (await this.parts.pool.query(waiting, [topic.name])).rowCount === 0;
  }

  private consumeIn<Sql extends RawSql, Event extends ReceivedEvent>(
    transaction: Transaction<Sql>,
    received: readonly Event[],
    work: (batch: Batch<Sql, Event>) => Promise<void>,
  ): Promise<void> {
    return this.transact(transaction, async (db, changeFor) => {
      const events = await claimInInbox(db, received);
      if (events.length === 0) return;
      await work({ db, events, changeFor: (event) => changeFor(event.origin) });
    });
  }

  private async transact<Sql extends RawSql, T>(
    transaction: Transaction<Sql>,
    work: (db: Sql, changeFor: (origin: Origin) => Change<Sql>) => Promise<T>,
  ): Promise<T> {
    const outbox = new Outbox();
    const result = await transaction(async (db) => {
      const changeFor = (origin: Origin): Change<Sql> => ({
        db,
        origin,
        emit: (...facts) => outbox.add(origin, facts),
        forTenant: (tenantId) => changeFor({ ...origin, tenantId }),
      });
      const value = await work(db, changeFor);
      await outbox.save(db);
      return value;
    });
    if (!outbox.isEmpty) this.parts.onEvents();
    return result;
  }

  private async execute(
    origin: Origin,
    plan: Plan<unknown>,
    claim: Claim | null,
  ): Promise<boolean> {
    const { sql = 'change AS (SELECT 1)', values = [], facts = [], answer } = plan;
    if (plan.sql === undefined && facts.length === 0 && !claim) return true;
    const outbox = new Outbox();
    outbox.add(origin, facts);

    const applied = 'EXISTS (SELECT FROM change)';
    const text = `
      WITH ${sql},
        outbox_rows AS (${Outbox.insert(values.length + 1, applied)})
        ${claim ? `, claim_row AS (${Claim.insert(values.length + 3, applied)})` : ''}
      SELECT ${applied} AS applied`;

    const { rows } = await this.parts.pool.query<{ applied: boolean }>({
      name: statementName(text),
      text,
      values: [...values, ...outbox.asOneRow(), ...(claim?.columns({ answer }) ?? [])],
    });
    const done = rows[0]?.applied === true;
    if (done && facts.length > 0) this.parts.onEvents();
    return done;
  }
}
