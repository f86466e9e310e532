import { messageOf, pause, waitFor } from '@doorstep/kernel';
import { type Finding, finding } from './checks/finding.js';
import { PATIENCE_MS } from './cluster.js';
import { SeededRandom } from './seeded-random.js';
import type { Workload } from './workloads/workload.js';

interface Tally {
  readonly workload: Workload;
  readonly failures: string[];
  done: number;
}

/** Keeps the lanes of every workload going until it is stopped. */
export class Traffic {
  private readonly stopping = new AbortController();
  private readonly tallies: Tally[];
  private readonly clients: Promise<void>[];

  constructor(workloads: readonly Workload[], seed: number) {
    this.tallies = workloads.map((workload) => ({ workload, failures: [], done: 0 }));
    this.clients = this.tallies.flatMap((tally) =>
      Array.from({ length: tally.workload.clients }, (_, client) => {
        const name = `${tally.workload.name.replaceAll(' ', '-')}-${client}`;
        return this.drive(tally, name, new SeededRandom(seed, name));
      }),
    );
  }

  /** What it returns waits until every workload has got further than it is now. */
  watchProgress(): () => Promise<unknown> {
    const before = this.tallies.map(({ done }) => done);
    const hasMoved = (): boolean => {
      const stuck = this.tallies.find(({ done }, at) => done === before[at]);
      if (!stuck) return true;
      const cause = stuck.failures.at(-1) ?? 'no answer';
      throw new Error(`${stuck.workload.name} got nothing through (${cause})`);
    };
    return () => waitFor('the traffic', hasMoved, { timeoutMs: PATIENCE_MS });
  }

  /** Each lane finishes its step, so nothing is left in doubt. */
  async stop(): Promise<Finding[]> {
    this.stopping.abort();
    await Promise.all(this.clients);
    return this.tallies.map(({ workload, done, failures }) =>
      finding('The clients got through', workload.name, done, failures),
    );
  }

  private async drive(tally: Tally, client: string, random: SeededRandom): Promise<void> {
    const { signal } = this.stopping;
    for (let number = 1; !signal.aborted; number++) {
      const ref = `${client}-${number}`;
      try {
        await tally.workload.step(ref, random);
        tally.done++;
      } catch (error) {
        tally.failures.push(`${ref}: ${messageOf(error)}`);
      }
      await pause(random.between(0, 2 * tally.workload.restMs), signal);
    }
  }
}
