import { DAY_MS, enforce, parseMoney } from '@doorstep/kernel';
import fc from 'fast-check';
import { captureHold, placeHold, releaseHold } from '../../holds/domain/holds.js';
import { dueAt, expire } from '../../ledger/domain/expiry.js';
import { addPeriod, parsePeriod } from '../../program/domain/period.js';
import { DEFAULT_TERMS, Program } from '../../program/domain/program.js';
import { accountAfter, takeBack } from './account.js';
import { accrue, enrol, redeem } from './commands.js';

const programOf = (terms) => new Program(1, { ...DEFAULT_TERMS, ...terms }, 0);
const day = (number) => number * DAY_MS;

test.each([
  ['19.99', '1', '1', 19],
  [19.99, '100', '1', 1999],
  [0.29, '100', '1', 29],
  [1.1, '100', '1', 110],
  ['1.10', '10', '1', 11],
  ['19.99', '0.5', '1', 9],
  ['100', '1', '1.15', 115],
  ['0.29', '1', '1', 0],
])('%s at a rate of %s times %s earns %d', (amount, points_per_unit, multiplier, points) => {
  expect(programOf({ points_per_unit }).pointsFor(parseMoney(amount), multiplier)).toBe(points);
});

test('at any rate, the points are the exact product rounded down', () => {
  const amounts = fc.oneof(fc.constantFrom(1999, 29, 110), fc.nat(1e6));
  const isExact = (cents, millionths, hundredths) => {
    const program = programOf({ points_per_unit: (millionths / 1e6).toFixed(6) });
    const points = program.pointsFor(parseMoney(cents / 100), (hundredths / 100).toFixed(2));
    const rest =
      BigInt(cents) * BigInt(millionths) * BigInt(hundredths) - BigInt(points) * 10n ** 10n;
    return rest >= 0n && rest < 10n ** 10n;
  };
  const rates = fc.oneof(
    fc.nat(1e9),
    fc.nat(1000).map((whole) => whole * 1e6),
  );
  fc.assert(fc.property(amounts, rates, fc.nat(1000), isExact), { seed: 4, numRuns: 5000 });
});

test.each([
  ['2027-01-31', 'P1M', '2027-02-28T00:00'],
  ['2028-02-29', 'P1Y', '2029-02-28T00:00'],
  ['2027-01-01', 'P1W2DT3H4M', '2027-01-10T03:04'],
])('%s and %s is %s', (from, period, to) => {
  expect(addPeriod(Date.parse(from), parsePeriod(period))).toBe(Date.parse(`${to}Z`));
});

describe('expiry', () => {
  const program = programOf({ expire_after: 'P10D' });
  const play = (account, ...rules) => rules.reduce((a, rule) => accountAfter(a, rule(a)), account);
  const earn =
    (points, on, terms = program) =>
    (a) =>
      enforce(accrue(a, { points, at: day(on) }, terms));
  const use = (points) => (a) => enforce(redeem(a, { points, at: 0 }));
  const reach = (on) => (a) => expire(a, day(on));
  const fresh = enrol({ id: 'a', customerId: 'c' }, program, 0);
  const twoLots = play(fresh, earn(100, 0), earn(50, 5));

  test('the oldest points are spent first, so only what is left of them expires', () => {
    const left = (spent, on) => play(twoLots, use(spent), reach(on)).net;
    expect([left(70, 9.99), left(70, 10), left(120, 10), left(120, 15)]).toEqual([80, 50, 30, 0]);
  });

  test("a day's points expire together, at the midnight after their time is up", () => {
    const account = play(fresh, earn(1, 0.1), earn(2, 0.9));
    expect([account.lots.length, dueAt(account, day(1))]).toEqual([1, day(11)]);
  });

  test('points from before expiry was turned on never expire', () => {
    expect(play(fresh, earn(100, 0, programOf({})), earn(50, 1), use(30), reach(999)).net).toBe(70);
  });

  test("a refund takes its own payment's points, and not older ones", () => {
    const refund = (a) =>
      takeBack(a, { points: 50, expiresAt: day(15) }, { kind: 'refund', at: 0 });
    expect(play(twoLots, refund, reach(10)).net).toBe(0);
  });

  test('held points outlast their date until the hold is settled', () => {
    const hold = (a) => enforce(placeHold(a, { id: 'h', points: 60, expiresAt: day(11) }));
    const held = play(twoLots, hold, reach(10));
    const captured = play(held, (a) => enforce(captureHold(a, a.holds[0], 60, 0)), reach(10));
    const released = play(held, (a) => enforce(releaseHold(a, a.holds[0])), reach(10));
    expect([held, captured, released, play(held, reach(11))].map(({ net }) => net)).toEqual([
      110, 50, 50, 50,
    ]);
  });
});
