// A log whose key was lost or stolen goes on under a new one. The tree is the same, and what was
// anchored keeps its old signature, so earlier receipts stay valid.
import { accept, type Decision, refuse } from '@doorstep/kernel';

export interface Identity {
  readonly verifierKey: string;
  readonly chainId: bigint;
  readonly contract: string;
}

export type Step = 'found' | 'continue' | 'succeed';

/** A changed key is far more often a mistake than a decision, so it takes `succeeds` to say so. */
export function stepFor(
  history: readonly Identity[],
  wanted: Identity,
  succeeds: string | undefined,
): Decision<Step, 'log.key_changed' | 'log.key_retired'> {
  const current = history.at(-1);
  if (!current) return accept('found');
  if (current.verifierKey === wanted.verifierKey) return accept('continue');
  if (history.some((each) => each.verifierKey === wanted.verifierKey)) {
    return refuse('log.key_retired');
  }
  return succeeds === current.verifierKey ? accept('succeed') : refuse('log.key_changed');
}

export function shareContract(a: Identity, b: Identity): boolean {
  return a.chainId === b.chainId && a.contract === b.contract;
}
