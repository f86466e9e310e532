// A log whose key was lost or stolen goes on under a new one. The tree is the same, and what was
// anchored keeps its old signature, so earlier receipts stay valid.
import { accept, type Decision, refuse } from '@doorstep/kernel';

export interface Identity {
  readonly verifierKey: string;
  readonly chainId: bigint;
  readonly contract: string;
}

export type KeyDecision = 'continue' | 'succeed';
export type KeyRefusal = 'log.key_changed' | 'log.key_retired' | 'log.contract_changed';

/**
 * A changed key is far more often a mistake than a decision, so it takes `succeeds` to say so. The
 * history has one contract for each key, so a contract that must stay in it changes only with the key.
 */
export function decideKeyChange(
  current: Identity,
  history: readonly Identity[],
  wanted: Identity,
  { succeeds, keepsContract }: { succeeds: string | undefined; keepsContract: boolean },
): Decision<KeyDecision, KeyRefusal> {
  if (current.verifierKey === wanted.verifierKey) {
    const losesContract = keepsContract && !shareContract(current, wanted);
    return losesContract ? refuse('log.contract_changed') : accept('continue');
  }
  if (history.some((each) => each.verifierKey === wanted.verifierKey)) {
    return refuse('log.key_retired');
  }
  return succeeds === current.verifierKey ? accept('succeed') : refuse('log.key_changed');
}

export function shareContract(a: Identity, b: Identity): boolean {
  return a.chainId === b.chainId && a.contract === b.contract;
}
