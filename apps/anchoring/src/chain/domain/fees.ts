/** In wei for a unit of gas. On a chain without EIP-1559 the two are the same. */
export interface Fees {
  readonly max: bigint;
  readonly tip: bigint;
}

/** The last transaction that was signed with the nonce that the chain expects next. */
export interface Attempt {
  readonly fees: Fees;
  readonly ageMs: number;
  readonly isKnownToNode: boolean;
  /** After a reorganisation, the nonce may be needed for another checkpoint. */
  readonly isForSameCall: boolean;
  /** The call now needs more than its limit, as on a rollup when the parent chain's fees rise. */
  readonly lacksGas?: boolean;
}

export type SendAction =
  | { readonly kind: 'sign'; readonly fees: Fees }
  | { readonly kind: 'resend' | 'wait' | 'wait_at_cap' };

export function nextAction(
  last: Attempt | null,
  market: Fees,
  policy: { readonly cap: bigint; readonly stuckAfterMs: number },
): SendAction {
  if (!last || (!last.isForSameCall && !last.isKnownToNode)) {
    return { kind: 'sign', fees: capped(market, policy.cap) };
  }
  // A send that fails for another reason, such as an empty account, must not drive the fee up.
  const isUnderpriced = last.isKnownToNode || last.fees.max < market.max;
  const isStuck = last.ageMs >= policy.stuckAfterMs && isUnderpriced;
  const canSucceed = last.isForSameCall && !last.lacksGas;
  if (canSucceed && !isStuck) return { kind: last.isKnownToNode ? 'wait' : 'resend' };

  const fees = capped(
    {
      max: larger(market.max, plus(25n, last.fees.max)),
      tip: larger(market.tip, plus(25n, last.fees.tip)),
    },
    policy.cap,
  );
  // Nodes take a replacement only if both of its fees are at least a tenth higher.
  const replaces = fees.max >= plus(10n, last.fees.max) && fees.tip >= plus(10n, last.fees.tip);
  if (replaces) return { kind: 'sign', fees };
  if (last.isKnownToNode) return { kind: 'wait_at_cap' };
  return canSucceed ? { kind: 'resend' } : { kind: 'sign', fees };
}

export function withHeadroom(estimatedGas: bigint): bigint {
  return (estimatedGas * 5n) / 4n;
}

const larger = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const smaller = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const plus = (percent: bigint, fee: bigint): bigint => fee + (fee * percent) / 100n + 1n;

export function capped({ max, tip }: Fees, cap: bigint): Fees {
  return { max: smaller(max, cap), tip: smaller(tip, cap) };
}
