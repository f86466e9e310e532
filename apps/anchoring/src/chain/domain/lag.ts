/** So many polls with the same odd answer are no longer put down to a passing lag. */
export const PATIENCE_IN_POLLS = 3;

/** A block, and the size of the latest checkpoint that the contract held in it. */
export interface ChainPosition {
  readonly blockNumber: number;
  readonly size: bigint;
}

/**
 * Whether a node lacks what was seen earlier, and has not reached the block in which it was seen.
 * That proves nothing. A node that has reached the block and lacks it proves a reorganisation.
 */
export function isBehind(now: ChainPosition, earlier: ChainPosition): boolean {
  return now.size < earlier.size && now.blockNumber < earlier.blockNumber;
}
