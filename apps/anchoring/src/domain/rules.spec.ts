import { nextMove } from './bidding.js';
import { isBehind } from './lag.js';
import { waitBeforeSealing } from './sealing.js';
import { outcomeOfRefusal } from './send-outcome.js';

describe('sealing', () => {
  const wait = (size, latest) =>
    waitBeforeSealing(
      {
        size,
        now: new Date(20_000),
        latest: latest && { size: 10n, isMined: true, sealedAt: new Date(18_000), ...latest },
      },
      { intervalMs: 5000, batchSize: 100 },
    );

  test.each([
    ['an empty log waits', 0n, null, 5000],
    ['the first entry is sealed at once', 1n, null, 0],
    ['an idle log waits, however old its checkpoint', 10n, { sealedAt: new Date(0) }, 5000],
    ['a few entries wait for their time', 109n, {}, 3000],
    ['a few entries are sealed in their time', 11n, { sealedAt: new Date(15_000) }, 0],
    ['a full batch does not wait', 110n, {}, 0],
    ['nothing is sealed while the last checkpoint is not mined', 999n, { isMined: false }, 1000],
    ['a clock that jumped back delays by one interval', 11n, { sealedAt: new Date(1e9) }, 5000],
  ])('%s', (_, size, latest, expected) => {
    expect(wait(size, latest)).toBe(expected);
  });
});

describe('bidding', () => {
  const fees = (max, tip) => ({ max, tip });
  const sign = (max, tip) => ({ kind: 'sign', fees: fees(max, tip) });
  const sent = { fees: fees(100n, 20n), ageMs: 0, isKnownToNode: true, isForSameCall: true };
  const old = { ...sent, ageMs: 1000 };

  test.each([
    ['a first offer follows the market', null, 100n, sign(100n, 20n)],
    ['a first offer stays under the cap', null, 900n, sign(500n, 20n)],
    ['a fresh transaction is left alone', sent, 100n, { kind: 'wait' }],
    [
      'one that the node lost is sent again',
      { ...sent, isKnownToNode: false },
      100n,
      { kind: 'resend' },
    ],
    ['a stuck one offers a quarter more', old, 100n, sign(126n, 26n)],
    ['a stuck one catches up with the market', old, 300n, sign(300n, 26n)],
    [
      'a failing send does not raise the fee',
      { ...old, isKnownToNode: false },
      100n,
      { kind: 'resend' },
    ],
    ['a send refused as too cheap does', { ...old, isKnownToNode: false }, 300n, sign(300n, 26n)],
    [
      'one with too little gas is replaced at once',
      { ...sent, lacksGas: true },
      100n,
      sign(126n, 26n),
    ],
    [
      'one that was refused for too little gas is signed again, even at the cap',
      { ...sent, fees: fees(500n, 20n), isKnownToNode: false, lacksGas: true },
      100n,
      sign(500n, 26n),
    ],
    ['the cap is never passed', { ...old, fees: fees(480n, 20n) }, 900n, { kind: 'wait_at_cap' }],
    [
      'a stale call on the same nonce is outbid',
      { ...sent, isForSameCall: false },
      100n,
      sign(126n, 26n),
    ],
  ])('%s', (_, last, marketMax, move) => {
    expect(nextMove(last, fees(marketMax, 20n), { cap: 500n, stuckAfterMs: 1000 })).toEqual(move);
  });
});

test.each([
  ['lacks a checkpoint and its block is behind', 4n, 99, true],
  ['has the block and lacks the checkpoint is not behind', 4n, 100, false],
  ['has the checkpoint in an earlier block is not behind', 5n, 99, false],
])('a node that %s', (_, size, blockNumber, expected) => {
  expect(isBehind({ size, blockNumber }, { size: 5n, blockNumber: 100 })).toBe(expected);
});

test.each([
  ['already known', 'pending'],
  ['AlreadyKnown', 'pending'],
  ['Known transaction', 'pending'],
  ['transaction already imported', 'pending'],
  ['INTERNAL_ERROR: existing tx with same hash', 'pending'],
  ['INTERNAL_ERROR: could not replace existing tx', 'pending'],
  ['replacement transaction underpriced', 'pending'],
  ['ReplacementNotAllowed', 'pending'],
  ['OwnNonceAlreadyUsed', 'pending'],
  ['There is another transaction with same nonce in the queue', 'pending'],
  ['nonce too low: next nonce 4, tx nonce 3', 'mined'],
  ['Transaction nonce is too low. Try incrementing the nonce.', 'mined'],
  ['OldNonce', 'mined'],
  ['transaction underpriced', null],
  ['unknown transaction type', null],
  ['nonce too high', null],
  ['intrinsic gas too low', null],
])('a send that is refused with "%s" counts as %s', (message, outcome) => {
  expect(outcomeOfRefusal(message)).toBe(outcome);
});
