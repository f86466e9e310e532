import { DAY_MS, type Money, MONEY_SCALE, SECOND_MS, withoutInvisibles } from '@doorstep/kernel';
import type { LoyaltyProgram } from '@doorstep/messages';
import { addPeriod, type Moment, parsePeriod, type Period } from './period.js';

/** The most that one transaction moves. */
export const MAX_POINTS = 1_000_000_000;

export type Terms = Omit<LoyaltyProgram, 'version'>;

export const DEFAULT_TERMS: Terms = {
  enabled: true,
  points_per_unit: '1',
  include_tips: false,
  location_ids: null,
  expire_after: null,
  claim_window: 'P30D',
  tiers: [],
};

export const FACTOR_DECIMALS = 6;
const ONE = 10n ** BigInt(FACTOR_DECIMALS);
const MONEY_AND_TWO_FACTORS = MONEY_SCALE * ONE * ONE;

/** A rate or a multiplier in millionths, so that no float touches the points. */
function millionths(decimal: string): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(FACTOR_DECIMALS, '0'));
}

function periodOf(text: string): Period {
  const period = parsePeriod(text);
  if (!period) throw new RangeError(`${text} is not a duration`);
  return period;
}

/** One version of a tenant's programme. */
export class Program {
  readonly claimWindow: Period;
  private readonly lifespan: Period | null;
  private readonly rate: bigint;
  private readonly locations: ReadonlySet<string | null> | null;

  constructor(
    readonly version: number,
    readonly terms: Terms,
    readonly effectiveAt: Moment | null,
  ) {
    this.claimWindow = periodOf(terms.claim_window);
    this.lifespan = terms.expire_after === null ? null : periodOf(terms.expire_after);
    this.rate = millionths(terms.points_per_unit);
    this.locations = terms.location_ids && new Set(terms.location_ids.map(withoutInvisibles));
  }

  isOnAt(locationId: string | null): boolean {
    return this.terms.enabled && (this.locations?.has(locationId) ?? true);
  }

  /** Tiers are kept in rising order. */
  tierOf(lifetimePoints: number): Terms['tiers'][number] | undefined {
    return this.terms.tiers.findLast((tier) => tier.min_lifetime_points <= lifetimePoints);
  }

  /** Rounds down, once. */
  pointsFor(amount: Money, multiplier: string): number {
    return Number((amount * this.rate * millionths(multiplier)) / MONEY_AND_TWO_FACTORS);
  }

  /** What it would earn in the best tier. */
  mostPointsFor(amount: Money): number {
    const multipliers = ['1', ...this.terms.tiers.map((tier) => tier.multiplier)];
    return Math.max(...multipliers.map((multiplier) => this.pointsFor(amount, multiplier)));
  }

  /** Rounded up to midnight UTC, so that all of a day's points make one lot. */
  expiryOf(creditedAt: Moment): Moment | null {
    if (!this.lifespan) return null;
    const end = addPeriod(creditedAt, this.lifespan);
    const step = end - creditedAt < DAY_MS ? SECOND_MS : DAY_MS;
    return Math.ceil(end / step) * step;
  }
}

const DEFAULT_PROGRAM = new Program(0, DEFAULT_TERMS, null);

/** Every version that a tenant's programme has had. */
export class ProgramHistory {
  /** `changes` are versions 1, 2, 3… */
  constructor(private readonly changes: readonly Program[]) {}

  get current(): Program {
    return this.changes.at(-1) ?? DEFAULT_PROGRAM;
  }

  version(number: number): Program {
    return this.changes[number - 1] ?? DEFAULT_PROGRAM;
  }

  inForceAt(moment: Moment): Program {
    return this.changes.findLast((each) => (each.effectiveAt ?? 0) <= moment) ?? DEFAULT_PROGRAM;
  }
}
