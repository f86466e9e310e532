// A checkpoint is sealed (signed), then mined, then anchored once it has its confirmations. If the
// chain loses it, it falls back to sealed and is sent again.

export interface SealingPolicy {
  readonly intervalMs: number;
  readonly batchSize: number;
}

export interface LatestCheckpoint {
  readonly size: bigint;
  readonly sealedAt: Date;
  readonly isMined: boolean;
}

export const RECHECK_MS = 1000;

/** Zero if a checkpoint is due now, and otherwise how long to wait before asking again. */
export function waitBeforeSealing(
  log: { size: bigint; latest: LatestCheckpoint | null; now: Date },
  policy: SealingPolicy,
): number {
  const { size, latest, now } = log;
  const waiting = size - (latest?.size ?? 0n);
  // An idle log costs no gas.
  if (waiting <= 0n) return policy.intervalMs;
  if (!latest) return 0;
  // Every checkpoint needs its own transaction, so none pile up while the chain is away.
  if (!latest.isMined) return Math.min(policy.intervalMs, RECHECK_MS);
  if (waiting >= policy.batchSize) return 0;
  const dueInMs = latest.sealedAt.getTime() + policy.intervalMs - now.getTime();
  return Math.max(0, Math.min(dueInMs, policy.intervalMs));
}
