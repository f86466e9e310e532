/** In the order that they are reported. */
const CLAIMS = [
  'The faults were felt',
  'The clients got through',
  'Every service recovered',
  'Nothing acknowledged is lost',
  'Nothing is applied twice',
  'Every proof is anchored',
  'Every ledger adds up',
  'No menu is mixed',
  'No outage leaves a dead letter',
] as const;
type Claim = (typeof CLAIMS)[number];

const VIOLATIONS_SHOWN = 5;

export interface Finding {
  readonly claim: Claim;
  readonly what: string;
  readonly examined: number;
  readonly violations: readonly string[];
}

/** A check that had nothing to look at proves nothing, so it fails. */
export function finding(
  claim: Claim,
  what: string,
  examined: number,
  violations: readonly string[] = [],
): Finding {
  const isEmpty = examined === 0 && violations.length === 0;
  return { claim, what, examined, violations: isEmpty ? ['there were none'] : violations };
}

/** `faultOf` says what is wrong with an item, or gives false. */
export function everyOne<T>(
  claim: Claim,
  what: string,
  items: readonly T[],
  faultOf: (item: T) => string | false,
): Finding {
  const violations = items.map(faultOf).filter((fault) => fault !== false);
  return finding(claim, what, items.length, violations);
}

export function noneLost(
  what: string,
  expected: readonly string[],
  found: Iterable<string>,
): Finding {
  const present = new Set(found);
  const faultOf = (key: string): string | false => !present.has(key) && `${key} is missing`;
  return everyOne('Nothing acknowledged is lost', what, expected, faultOf);
}

/** Every client retries until it is answered, so whatever was not acknowledged is one too many. */
export function exactlyOnce(
  what: string,
  expected: readonly string[],
  found: readonly string[],
): Finding[] {
  const wanted = new Set(expected);
  const groups = [...Map.groupBy(found, (key) => key)];
  return [
    noneLost(what, expected, found),
    everyOne('Nothing is applied twice', what, groups, ([key, { length }]) => {
      if (!wanted.has(key)) return `${key} was never acknowledged`;
      return length > 1 && `${key} is there ${length} times`;
    }),
  ];
}

/** Its last line is `N passed, N failed`. */
export function report(findings: readonly Finding[]): { lines: string[]; failed: number } {
  const linesOf = ({ what, examined, violations }: Finding): string[] => {
    if (violations.length === 0) return [`  ok      ${what}: ${examined}`];
    const shown = violations.slice(0, VIOLATIONS_SHOWN).map((each) => `            ${each}`);
    return [`  FAILED  ${what}: ${violations.length} wrong, of ${examined}`, ...shown];
  };
  const lines = CLAIMS.flatMap((claim) => [
    claim,
    ...findings.filter((each) => each.claim === claim).flatMap(linesOf),
  ]);
  const failed = findings.filter(({ violations }) => violations.length > 0).length;
  return { lines: [...lines, '', `${findings.length - failed} passed, ${failed} failed`], failed };
}
