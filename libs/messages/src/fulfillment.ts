import { isRecord, moneyText, timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { TOPICS } from './topology.js';

export const HANDOFF_METHODS = ['pin', 'geofence_code', 'doorstep_proof'] as const;
export const PROVIDER_KINDS = ['delivery', 'fleet', 'payment'] as const;
export const PROVIDER_STAGES = [
  'registered',
  'discovered',
  'certified',
  'live',
  'suspended',
] as const;
export const LEG_STATUSES = [
  'verifying',
  'routing',
  'offered',
  'accepted',
  'authorized',
  'dispatched',
  'arrived',
  'exception',
  'settling',
  'closed',
] as const;
export const LEG_OUTCOMES = ['delivered', 'failed', 'cancelled'] as const;
export const REQUEST_STATUSES = [
  'open',
  'fulfilled',
  'partially_fulfilled',
  'failed',
  'cancelled',
] as const;

/** Declares the events of one kind of aggregate, which share some fields and their key. */
function family<Shared extends z.ZodRawShape>(shared: Shared, keyField: keyof Shared & string) {
  const key = (payload: unknown): string => (isRecord(payload) ? String(payload[keyField]) : '');
  return <const Type extends string, Own extends z.ZodRawShape>(
    type: Type,
    summary: string,
    own: Own,
  ) =>
    defineEvent({
      type,
      topic: TOPICS.fulfillment,
      summary,
      payload: z.object({ ...shared, ...own }),
      key,
    });
}

const rule = z.string().describe('What decided it');
const ofRecipient = family({ recipient_id: z.guid() }, 'recipient_id');
const ofProvider = family(
  { provider_id: z.guid(), kind: z.enum(PROVIDER_KINDS), stage: z.enum(PROVIDER_STAGES) },
  'provider_id',
);
const aboutOrder = { request_id: z.guid(), order_id: z.string(), recipient_id: z.guid() };
const ofOrder = family(aboutOrder, 'request_id');
const ofLeg = family(
  { ...aboutOrder, leg_id: z.guid(), provider_id: z.guid().nullable(), rule },
  'request_id',
);

export const recipientRegistered = ofRecipient('recipient.registered', 'A recipient was added.', {
  customer_id: z.string().nullable(),
});
export const recipientUpdated = ofRecipient(
  'recipient.updated',
  "A recipient's details or policy changed.",
  { verified: z.boolean(), rule },
);
export const recipientCodeSent = ofRecipient(
  'recipient.code_sent',
  'A one-time code went to a recipient.',
  { expires_at: timestamp },
);
export const recipientCodeRefused = ofRecipient(
  'recipient.code_refused',
  'A wrong one-time code was tried.',
  { tries_left: z.int() },
);
export const recipientVerified = ofRecipient(
  'recipient.verified',
  "A recipient's identity was established.",
  {
    rule: z.enum(['one_time_code', 'attestation']),
    attestation_ref: z
      .string()
      .nullable()
      .describe("A keyed digest of the partner's reference, which may name a person"),
  },
);

const aboutConsent = {
  consent_id: z.guid(),
  version: z.int(),
  category: z.string().regex(/^[a-z0-9_]+$/),
};
export const consentGranted = ofRecipient(
  'consent.granted',
  'A consent was given, or got a new version. Its place is never published.',
  { ...aboutConsent, valid_from: timestamp, valid_until: timestamp.nullable() },
);
export const consentRevoked = ofRecipient(
  'consent.revoked',
  'A consent was taken back.',
  aboutConsent,
);

export const providerChanged = ofProvider(
  'provider.changed',
  'A provider was registered, passed to another stage, or had its terms or keys changed.',
  { daily_cap: z.int().nullable(), rule },
);
export const providerExamined = ofProvider(
  'provider.examined',
  'A run of the certification harness ended.',
  { certification_id: z.guid(), passed: z.boolean() },
);

export const orderRequested = ofOrder('order.requested', 'A fulfillment request was made.', {
  currency: z.string(),
  legs: z.array(z.object({ leg_id: z.guid(), category: z.string(), amount: moneyText })),
});
export const orderClosed = ofOrder(
  'order.closed',
  'Every leg has ended, and its money is settled.',
  {
    status: z.enum(REQUEST_STATUSES),
    authorized: moneyText,
    captured: moneyText,
    released: moneyText,
  },
);

const method = z.enum(HANDOFF_METHODS);
export const legVerified = ofLeg(
  'leg.verified',
  'Identity and consent held before routing, dispatch or handoff.',
  { consent_id: z.guid(), consent_version: z.int() },
);
export const providerExcluded = ofLeg(
  'provider.excluded',
  'A provider was left out of the routing of a leg.',
  {},
);
export const offerReceived = ofLeg('provider.offer_received', 'A provider made an offer.', {
  fee: moneyText,
  eta_minutes: z.int(),
  capacity: z.int(),
});
export const orderRouted = ofLeg('order.routed', 'A leg was offered to a provider.', {
  price: moneyText,
  handoff_method: method,
});
export const providerAccepted = ofLeg('provider.accepted', 'A provider took a leg.', {});
export const providerRejected = ofLeg(
  'provider.rejected',
  'A provider turned a leg down, backed out, or did not answer in time.',
  {},
);
export const legProgressed = ofLeg(
  'leg.progressed',
  'A leg was released to its provider, left, or arrived.',
  { status: z.enum(LEG_STATUSES) },
);
export const orderRepriced = ofLeg('order.repriced', "A leg's price changed.", {
  previous_price: moneyText,
  price: moneyText,
});
export const handoffRefused = ofLeg('handoff.refused', 'A handoff was tried and refused.', {
  tries_left: z.int(),
});
export const handoffCompleted = ofLeg('handoff.completed', 'A leg was handed over.', {
  proof_event_id: z.guid().nullable(),
  seconds_since_release: z.int(),
});
export const legEnded = ofLeg(
  'leg.ended',
  'The outcome of a leg is known. Its money may still be settling.',
  { outcome: z.enum(LEG_OUTCOMES) },
);
export const legClosed = ofLeg('leg.closed', "A leg's money is settled.", {});
export const exceptionRaised = ofLeg(
  'leg.exception_raised',
  "A leg entered the operator's queue.",
  { exception_id: z.guid() },
);
export const exceptionResolved = ofLeg(
  'leg.exception_resolved',
  "A leg left the operator's queue.",
  { exception_id: z.guid(), by_operator: z.boolean() },
);

const aboutMoney = {
  amount: moneyText,
  currency: z.string().regex(/^[A-Z]{3}$/),
  payment_provider_id: z.guid().nullable(),
  sandbox: z.boolean().describe('True if no real money moved'),
};
export const paymentAuthorized = ofLeg(
  'payment.authorized',
  'Money is held for a leg.',
  aboutMoney,
);
export const paymentCaptured = ofLeg('payment.captured', 'Held money was taken.', aboutMoney);
export const paymentAdjusted = ofLeg(
  'payment.adjusted',
  'What the recipient pays changed by this signed amount: a new price, or a refund.',
  aboutMoney,
);
export const authorizationReleased = ofLeg(
  'authorization.released',
  'Held money was let go.',
  aboutMoney,
);
