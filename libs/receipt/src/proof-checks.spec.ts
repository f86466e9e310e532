import { checkSignedFacts } from './proof-checks.js';

const signed = {
  session_id: 's-1',
  dp_id: 'north',
  challenge_nonce: 'n-1',
  timestamp: '2027-01-10T12:00:00Z',
  ephemeral_token_hash: `sha256:${'0'.repeat(64)}`,
  order_id: '\u200eA-17',
};
const check = (order_id) =>
  checkSignedFacts({ ...signed, order_id, signed_message: JSON.stringify(signed), assurance: {} });

test("a record's order id may lack the invisible marks that were signed, but have no others", () => {
  expect(check('A-17')).toBe('the record agrees with the signed message');
  expect(() => check('\u202eA-17')).toThrow('the driver signed another order_id');
});
