import { outcomeOfRefusal } from './send-outcome.js';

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
