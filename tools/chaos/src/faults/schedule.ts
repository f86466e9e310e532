import { pause, SECOND_MS } from '@doorstep/kernel';
import type { SeededRandom } from '../seeded-random.js';
import type { Fault } from './fault.js';

const AT_ONCE = 2;

export interface FaultSchedule {
  readonly kinds: readonly Fault[];
  readonly count: number;
  readonly random: SeededRandom;
  /** Called before each round. What it returns is awaited after the round. */
  readonly watchProgress: () => () => Promise<unknown>;
}

/** Injects faults in shuffled rounds of one of each kind, two at a time. Returns those that it did. */
export async function injectFaults({
  kinds,
  count,
  random,
  watchProgress,
}: FaultSchedule): Promise<string[]> {
  const startedAt = performance.now();
  const seconds = (): string => ((performance.now() - startedAt) / SECOND_MS).toFixed(1);
  const done: string[] = [];
  const underWay = new Map<string, Promise<void>>();

  const inject = async (fault: Fault, downMs: number): Promise<void> => {
    const from = seconds();
    const remark = await fault.inject(downMs);
    const when = `${from} to ${seconds()} s`.padStart(18);
    const number = String(done.push(fault.name)).padStart(4);
    console.log(`${number} ${when}  ${fault.name}${remark ? ` (${remark})` : ''}`);
    underWay.delete(fault.target);
  };

  for (let left = count; left > 0; left -= kinds.length) {
    const progress = watchProgress();
    for (const fault of random.shuffled(kinds).slice(0, left)) {
      await pause(random.between(100, 900));
      while (underWay.size >= AT_ONCE || underWay.has(fault.target)) {
        await Promise.race(underWay.values());
      }
      const injecting = inject(fault, random.between(200, 2000));
      // A failure stays in the map, and is thrown by the next wait.
      injecting.catch(() => undefined);
      underWay.set(fault.target, injecting);
    }
    await Promise.all(underWay.values());
    await progress();
  }
  return done;
}
