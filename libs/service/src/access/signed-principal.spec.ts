import { jest } from '@jest/globals';
import { platformPrincipal } from './principal.js';
import {
  PRINCIPAL_HEADER,
  principalSigner,
  signedPrincipalIdentifier,
} from './signed-principal.js';

const SECRET = 'a'.repeat(64);
const admin = platformPrincipal('admin');
const identifier = signedPrincipalIdentifier(SECRET, 'delivery');
const identify = (token) => identifier.identify({ headers: { [PRINCIPAL_HEADER]: token } });

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a token that was accepted once still runs out, and the signer has a new one by then', () => {
  const sign = principalSigner(SECRET, 'delivery');
  const token = sign(admin);
  expect(identify(token)).toEqual(admin);
  jest.advanceTimersByTime(41_000);
  expect(() => identify(token)).toThrow(expect.objectContaining({ code: 'principal_required' }));
  expect(identify(sign(admin))).toEqual(admin);
});

test('a token is used again only for the very same principal', () => {
  const sign = principalSigner(SECRET, 'delivery');
  const link = { orderId: 'o', customerId: null, open: true, since: 'then', until: null };
  const principals = [admin, { ...admin, link }, { ...admin, link: { ...link, open: false } }];
  expect(principals.map((each) => identify(sign(each)))).toEqual(principals);
});
