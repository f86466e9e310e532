import { nextAction } from './fees.js';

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
    expect(nextAction(last, fees(marketMax, 20n), { cap: 500n, stuckAfterMs: 1000 })).toEqual(move);
  });
});
