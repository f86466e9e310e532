import { checkConsent } from '../../recipients/domain/consent.js';
import { eligibility } from './eligibility.js';

const home = {
  street: '1 Example St',
  city: 'Kansas City',
  postal_code: '64105',
  latitude: 39.1,
  longitude: -94.58,
};
const policy = {
  blocked_categories: [],
  blocked_provider_ids: [],
  handoff_methods: ['doorstep_proof', 'pin'],
};
const profile = {
  areas: [{ ...home, radius_metres: 5000 }],
  time_zone: 'America/Chicago',
  hours: [{ days: ['fri'], from: '22:00', to: '02:00' }],
  categories: ['fuel'],
  restrictions: { max_amount: '50.00', currencies: ['USD'] },
  conditions: ['vehicle_present'],
  handoff_methods: ['pin', 'doorstep_proof'],
};
const need = {
  category: 'fuel',
  amount: 50_0000n,
  currency: 'USD',
  conditions: [],
  destination: home,
  policy,
};
const saturdayAtOne = new Date('2027-01-02T01:00:00-06:00');

test.each([
  [{ method: 'doorstep_proof' }, {}],
  [{ method: 'pin' }, { conditions: ['vehicle_present'] }],
  [{ rule: 'category_not_served' }, { category: 'groceries' }],
  [{ rule: 'outside_area' }, { destination: { latitude: 39.15, longitude: -94.58 } }],
  [{ rule: 'amount_too_high' }, { amount: 50_0100n }],
  [{ rule: 'currency_not_taken' }, { currency: 'EUR' }],
  [{ rule: 'conditions_not_checked' }, { conditions: ['adult_present'] }],
  [{ rule: 'provider_blocked' }, { policy: { ...policy, blocked_provider_ids: ['north'] } }],
  [{ rule: 'no_handoff_method' }, { policy: { ...policy, handoff_methods: ['geofence_code'] } }],
])('a provider is judged %j', (verdict, changes) => {
  expect(
    eligibility({ id: 'north', profile, isAtCap: false }, { ...need, ...changes }, saturdayAtOne),
  ).toEqual(verdict);
});

test('a sandbox provider never gets a leg that is paid for with real money', () => {
  const judge = (sandbox) =>
    eligibility(
      { id: 'north', profile, sandbox: true, isAtCap: false },
      { ...need, sandbox },
      saturdayAtOne,
    );
  expect([judge(false), judge(true)]).toEqual([
    { rule: 'sandbox_provider' },
    { method: 'doorstep_proof' },
  ]);
});

test.each([
  ['01T01:00', false],
  ['01T21:59', false],
  ['01T22:00', true],
  ['02T00:00', true],
  ['02T02:00', false],
  ['02T23:00', false],
])("Friday night's hours on the provider's clock, at January %s: %s", (at, isOpen) => {
  const verdict = eligibility(
    { id: 'north', profile, isAtCap: false },
    need,
    new Date(`2027-01-${at}:00-06:00`),
  );
  expect(verdict.rule).toBe(isOpen ? undefined : 'outside_hours');
});

test.each([
  [
    undefined,
    { place: { address: { street: ' 1  EXAMPLE st.', city: 'kansas city', postal_code: null } } },
  ],
  [undefined, { place: { geofence: { latitude: 39.1005, longitude: -94.58, radius_metres: 60 } } }],
  [
    'consent_missing',
    { place: { geofence: { latitude: 39.1005, longitude: -94.58, radius_metres: 50 } } },
  ],
  ['consent_missing', { place: { address: { ...home, street: '11 Example St' } } }],
  ['consent_missing', { place: { address: { ...home, postal_code: '66101' } } }],
  ['consent_missing', { category: 'groceries' }],
  ['consent_missing', { validFrom: new Date('2027-02-01') }],
  ['consent_expired', { validUntil: saturdayAtOne }],
  ['consent_revoked', { revokedAt: new Date(0) }],
])('a consent gives %s with %j', (code, changes) => {
  const grant = {
    id: 'g',
    category: 'fuel',
    place: { address: home },
    conditions: [],
    validFrom: new Date(0),
    ...changes,
  };
  const clearance = checkConsent(
    { verified: true, policy, grants: [grant] },
    { ...need, consentId: null },
    saturdayAtOne,
  );
  expect(clearance.refusal?.code).toBe(code);
});

test.each([
  ['postal_code', 'LS6 1AB', 'ls61ab', true],
  ['postal_code', '64105', '64105-1234', true],
  ['postal_code', '64105-1234', '64105-9999', false],
  ['postal_code', 'LS6 1AB', 'LS6 1AD', false],
  ['street', '1 Rue de l’Église\u200e', "1 rue de l'Eglise", true],
  ['street', '1–2 Hauptstraße', '1-2 HAUPTSTRASSE', true],
  ['street', '1 St. John’s Road', '1 St Johns Road', true],
  ['city', 'Stoke-on-Trent', 'Stoke on Trent', true],
  ['street', '1-2 High Street', '12 High Street', false],
])('a consent for the %s %s covers %s: %s', (field, granted, sent, isCovered) => {
  const place = { address: { ...home, [field]: granted } };
  const grants = [{ category: 'fuel', place, conditions: [], validFrom: new Date(0) }];
  const leg = { ...need, destination: { ...home, [field]: sent } };
  expect(checkConsent({ verified: true, policy, grants }, leg, saturdayAtOne).accepted).toBe(
    isCovered,
  );
});
