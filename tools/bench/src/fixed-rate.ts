import { messageOf, pause } from '@doorstep/kernel';
import type { Run } from './load.js';

export type Verdict = 'done' | 'refused';

/** `count` and the latencies are those of the calls that were done. */
export interface FixedRateRun extends Run {
  /** The rate at which calls really started. It is lower than asked if this process fell behind. */
  readonly offeredPerSecond: number;
  readonly refusalsMs: readonly number[];
  /** Why each of the other calls failed. */
  readonly failures: readonly string[];
}

/**
 * Starts calls at a fixed rate, however many are unanswered, as independent clients would. Each is
 * timed from when it was due, so a stall here hides none there.
 */
export async function runAtFixedRate(
  { perSecond, seconds }: { perSecond: number; seconds: number },
  call: () => Promise<Verdict>,
): Promise<FixedRateRun> {
  const timesMs: Record<Verdict, number[]> = { done: [], refused: [] };
  const failures: string[] = [];
  const calls: Promise<unknown>[] = [];
  const startedAt = performance.now();
  while (calls.length < perSecond * seconds) {
    const dueAt = startedAt + (calls.length / perSecond) * 1000;
    const waitMs = dueAt - performance.now();
    if (waitMs > 0) await pause(waitMs);
    calls.push(
      call().then(
        (verdict) => timesMs[verdict].push(performance.now() - dueAt),
        (error: unknown) => failures.push(messageOf(error)),
      ),
    );
  }
  const offeredPerSecond = (calls.length * 1000) / (performance.now() - startedAt);
  await Promise.all(calls);
  const { done: latenciesMs, refused: refusalsMs } = timesMs;
  return { count: latenciesMs.length, latenciesMs, offeredPerSecond, refusalsMs, failures };
}
