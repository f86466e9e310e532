import { exactlyOnce, finding, report } from './finding.js';

const violationsOf = (expected, found) =>
  exactlyOnce('orders', expected, found).map(({ violations }) => violations);

test('what is there once, in any order, passes', () => {
  expect(violationsOf(['a', 'b'], ['b', 'a'])).toEqual([[], []]);
});

test('a loss is not hidden by a repeat or a stranger that makes up the number', () => {
  expect(violationsOf(['a', 'b', 'c'], ['a', 'a', 'x'])).toEqual([
    ['b is missing', 'c is missing'],
    ['a is there 2 times', 'x was never acknowledged'],
  ]);
});

test('a workload that got nothing through fails the run', () => {
  const claim = 'The clients got through';
  const { lines, failed } = report([finding(claim, 'orders', 3), finding(claim, 'payments', 0)]);
  expect([failed, lines.at(-1)]).toEqual([1, '1 passed, 1 failed']);
});
