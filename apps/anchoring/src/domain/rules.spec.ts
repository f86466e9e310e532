import { nextMove } from './bidding.js';
import { waitBeforeSealing } from './sealing.js';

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
