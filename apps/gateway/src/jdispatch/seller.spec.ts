import { sellerOptions } from './seller.js';

test.each([
  [`${'a'.repeat(64)}@${'b'.repeat(63)}.test`, true],
  [`${'a'.repeat(65)}@seller.test`, false],
  [`admin@${'b'.repeat(64)}.test`, false],
  ['admin@seller-.test', false],
])('%s is an address to tell of failures: %s', (admin_email, isTaken) => {
  expect(sellerOptions.safeParse({ admin_email }).success).toBe(isTaken);
});
