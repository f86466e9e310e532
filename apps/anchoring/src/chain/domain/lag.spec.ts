import { isBehind } from './lag.js';

test.each([
  ['lacks a checkpoint and its block is behind', 4n, 99, true],
  ['has the block and lacks the checkpoint is not behind', 4n, 100, false],
  ['has the checkpoint in an earlier block is not behind', 5n, 99, false],
])('a node that %s', (_, size, blockNumber, expected) => {
  expect(isBehind({ size, blockNumber }, { size: 5n, blockNumber: 100 })).toBe(expected);
});
