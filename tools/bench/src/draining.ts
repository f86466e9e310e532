import { waitFor } from '@doorstep/kernel';
import type { InnerService, Topic } from '@doorstep/messages';
import { type OutgoingRecord, withConnection } from '@doorstep/messaging';
import { createDatabase, createEventLog, type Deployment } from '@doorstep/testing';
import type pg from 'pg';
import type { Bench } from './bench.js';
import { percentile } from './load.js';

const ROUNDS = 3;

export interface Comparison {
  readonly deployment: Deployment;
  readonly service: InnerService;
  readonly topic: Topic;
  /** A round's events. Both consumers get the same. */
  readonly backlog: () => OutgoingRecord[];
  readonly events: number;
  /** What the service's rate counts, and how many of those a round makes. */
  readonly unit: string;
  readonly count: number;
  /** Selects how many of them are `done` so far, or null while work is pending. It is polled. */
  readonly progress: string;
  readonly betweenRounds?: () => Promise<unknown>;
}

interface Consumer {
  readonly name: string;
  readonly eventLog: Deployment['eventLog'];
  readonly pool: pg.Pool;
  /** A table that it cannot begin a batch without. */
  readonly gate: string;
  readonly progress: string;
  /** About a fiftieth of a round, so that polling neither blurs the time nor adds to the load. */
  readonly pollMs: number;
}

/** A service and a bare consumer drain the same backlogs in turn. Gives medians, after a warm-up. */
export async function drainBesideBaseline(
  bench: Bench,
  contest: Comparison,
): Promise<{ perSecond: number; ofBaseline: number }> {
  const { deployment, service, unit, progress } = contest;
  // The gateway consumes events too, and would share the cores with one side only.
  await deployment.service('gateway').process.stop();
  const baseline = await bareConsumer(bench, contest);
  const [{ eventLog }, pool] = [deployment, bench.databaseOf(deployment, service)];
  const ours = { name: unit, eventLog, pool, gate: 'messaging.inbox', progress, pollMs: 50 };

  const [rates, ratios] = [new Array<number>(), new Array<number>()];
  for (let round = 0; round <= ROUNDS; round++) {
    console.log(round === 0 ? 'warm-up' : `round ${round}`);
    const backlog = contest.backlog();
    const bare = await drain(bench, baseline, backlog, contest.events);
    const rate = await drain(bench, ours, backlog, contest.count);
    await contest.betweenRounds?.();
    if (round === 0) continue;
    rates.push(rate);
    ratios.push(rate / bare);
  }
  console.log(`ratios: ${ratios.map((ratio) => ratio.toFixed(3)).join(', ')}`);
  return { perSecond: percentile(rates, 50), ofBaseline: percentile(ratios, 50) };
}

async function bareConsumer(bench: Bench, { topic, events }: Comparison): Promise<Consumer> {
  const [eventLog, DATABASE_URL] = [await createEventLog('kafka'), await createDatabase()];
  await bench.startBaseline('row-for-each', {
    ...eventLog.settings,
    DATABASE_URL,
    TOPIC: topic.name,
  });
  // Rows are counted only once a round's last id is there, which can commit before a lower one.
  const progress = `SELECT CASE WHEN (SELECT coalesce(max(id), 0) FROM kept) % ${events} = 0
    THEN (SELECT count(*) FROM kept) END AS done`;
  const pool = bench.connect(DATABASE_URL);
  return { name: 'baseline', eventLog, pool, gate: 'kept', progress, pollMs: 10 };
}

/** Holds the consumer back while the backlog is published, so that publishing is not timed. */
export async function publishBehindGate(
  eventLog: Deployment['eventLog'],
  pool: pg.Pool,
  gate: string,
  backlog: readonly OutgoingRecord[],
): Promise<void> {
  const log = await eventLog.open();
  await withConnection(pool, async (client) => {
    await client.query(`BEGIN; LOCK TABLE ${gate}`);
    await log.publish(backlog).finally(() => log.close());
    await client.query('COMMIT');
  });
}

async function drain(
  bench: Bench,
  { name, eventLog, pool, gate, progress, pollMs }: Consumer,
  backlog: readonly OutgoingRecord[],
  count: number,
): Promise<number> {
  const done = async (): Promise<string | null | undefined> =>
    (await pool.query<{ done: string | null }>(progress)).rows[0]?.done;
  const expected = Number(await waitFor(name, done)) + count;
  await publishBehindGate(eventLog, pool, gate, backlog);
  const { perSecond } = await bench.measure(name, async () => {
    const limits = { everyMs: pollMs, timeoutMs: 120_000 };
    await waitFor(name, async () => Number(await done()) === expected, limits);
    return { count };
  });
  return perSecond;
}
