import { PATIENCE_MS } from '../cluster.js';

export interface Fault {
  readonly name: string;
  /** Two faults of one target never overlap. */
  readonly target: string;
  /** Resolves once the target is back, which may be long before its clients are. It may add a remark. */
  inject(downMs: number): Promise<string | undefined>;
}

/** A probe can hang on a part that another fault has silenced. */
export const PATIENTLY = { timeoutMs: PATIENCE_MS, everyMs: 200, patienceMs: 15_000 };

/** Gives each of `items` in turn. */
export function inTurn<T>(items: readonly T[]): () => T {
  let turn = 0;
  return () => {
    const item = items[turn++ % items.length];
    if (item === undefined) throw new Error('There is nothing to choose from');
    return item;
  };
}

export function secondsSince(startedAt: number): string {
  return `${((performance.now() - startedAt) / 1000).toFixed(1)} s`;
}
