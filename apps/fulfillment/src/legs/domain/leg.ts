// A leg is verified, routed, offered and accepted. Money is then held for it, and it is released to
// its provider, who dispatches it, arrives and hands it over. However it ends, it is settling until
// the held money is captured or released, and only then closed.
import type { Money, Position, Refusal } from '@doorstep/kernel';
import type { Fact, LEG_OUTCOMES, LEG_STATUSES, ProviderCall } from '@doorstep/messages';
import type { Candidate } from '../../providers/domain/eligibility.js';
import type { ConsentDecision, HandoffMethod, Policy } from '../../recipients/domain/consent.js';

export type Status = (typeof LEG_STATUSES)[number];
export type Outcome = (typeof LEG_OUTCOMES)[number];
export const PAYMENT_STATUSES = [
  'none',
  'authorizing',
  'held',
  'capturing',
  'capture_failed',
  'releasing',
  'settled',
] as const;

/** Where one provider stands in a leg's routing. Stored and shown as it is. */
export type Offer = Readonly<{
  provider_id: string;
  handoff_method: HandoffMethod;
  /** `chosen` stays, even after the leg has passed to another. */
  status: 'asked' | 'made' | 'out' | 'chosen';
  fee: string;
  eta_minutes: number;
  capacity: number;
}>;

export interface Leg {
  id: string;
  requestId: string;
  orderId: string;
  recipientId: string;
  category: string;
  /** The goods, as ordered. */
  amount: Money;
  currency: string;
  status: Status;
  outcome: Outcome | null;
  /** The rule by which it ended, or why it is an exception. */
  code: string | null;
  /** Its one timer. What that means follows from the status. */
  dueAt: Date | null;
  sequence: number;
  consentId: string | null;
  consentUntil: Date | null;
  conditions: string[];
  offers: Offer[];
  providerId: string | null;
  method: HandoffMethod | null;
  fee: Money;
  /** Goods and fee, as they now stand. */
  price: Money;
  priceRevision: number;
  triesLeft: number;
  driverId: string | null;
  proofEventId: string | null;
  proofDriverId: string | null;
  paymentProviderId: string;
  sandbox: boolean;
  payment: (typeof PAYMENT_STATUSES)[number];
  /** What the payment provider was asked to hold. */
  hold: Money;
  authorized: Money;
  captured: Money;
  released: Money;
  refunded: Money;
  refunding: Money;
  refundNumber: number;
  offeredAt: Date | null;
  releasedAt: Date | null;
}

export type Timeouts = Readonly<
  Record<
    `${'verification' | 'offers' | 'acceptance' | 'payment' | 'handoff' | 'exception'}_seconds`,
    number
  >
>;

/** What the saga may know beside the leg. */
export interface LegContext {
  readonly now: Date;
  readonly clearance: ConsentDecision;
  readonly policy: Policy;
  readonly destination: Position;
  readonly timeouts: Timeouts;
  /** Needed only while the leg is verifying. */
  readonly candidates: readonly Candidate[];
}

export type ProviderInput = { readonly from: string } & (
  | { type: 'offer'; fee: Money; etaMinutes: number; capacity: number }
  | { type: 'no_offer' | 'accepted' | 'arrived' | 'failed' }
  | { type: 'rejected'; rule: string }
  | { type: 'dispatched'; driverId: string | null }
  | { type: 'repriced'; amount: Money; revision: number }
  | {
      type: 'handoff';
      code: 'right' | 'wrong' | 'missing';
      position: Position | null;
      conditionsMet: readonly string[];
    }
  | { type: 'fleet_delivered'; proofEventId: string | null }
);

export type PaymentInput =
  | { type: 'authorized' | 'captured' | 'released'; amount: Money }
  | { type: 'declined' | 'capture_failed' }
  | { type: 'refunded'; amount: Money; number: number };

export const ACTIONS = [
  'acknowledge',
  'new_code',
  'confirm_handoff',
  'cancel',
  'retry_payment',
  'release_payment',
  'refund',
] as const;
export interface Intervention {
  readonly action: (typeof ACTIONS)[number];
  readonly amount?: Money | undefined;
}

export type Input =
  | { type: 'review' | 'timer' | 'cancel' }
  | { type: 'proof'; proofEventId: string; driverId: string }
  | { type: 'provider'; input: ProviderInput }
  | { type: 'payment'; input: PaymentInput }
  | { type: 'operator'; intervention: Intervention };

export interface Call {
  readonly to: string;
  readonly type: ProviderCall['event_type'];
  readonly data: Readonly<Record<string, string | number>>;
}

export type ExceptionKind =
  | 'failed_after_dispatch'
  | 'failed_after_handoff'
  | 'handoff_overdue'
  | 'handoff_locked'
  | 'handoff_after_end'
  | 'price_disputed'
  | 'capture_failed'
  | 'payment_unconfirmed'
  | 'payment_mismatch';

/** `code` asks for a new handoff code to be made and sent. */
export type Notice = 'code' | 'delayed' | 'ended' | 'under_review' | 'refunded';

export interface Step {
  readonly leg: Leg;
  readonly facts: readonly Fact[];
  readonly calls: readonly Call[];
  readonly notices: readonly Notice[];
  /** For the operator's queue. */
  readonly troubles: readonly ExceptionKind[];
  /** For whoever waits on the input. The rest of the step still counts: a wrong code costs a try. */
  readonly refusal: Refusal | null;
}

export function newLeg(
  given: Pick<
    Leg,
    | 'id'
    | 'requestId'
    | 'orderId'
    | 'recipientId'
    | 'category'
    | 'amount'
    | 'currency'
    | 'paymentProviderId'
    | 'sandbox'
  >,
): Leg {
  return {
    ...given,
    status: 'verifying',
    outcome: null,
    code: null,
    dueAt: null,
    sequence: 0,
    consentId: null,
    consentUntil: null,
    conditions: [],
    offers: [],
    providerId: null,
    method: null,
    fee: 0n,
    price: given.amount,
    priceRevision: 0,
    triesLeft: 0,
    driverId: null,
    proofEventId: null,
    proofDriverId: null,
    payment: 'none',
    hold: 0n,
    authorized: 0n,
    captured: 0n,
    released: 0n,
    refunded: 0n,
    refunding: 0n,
    refundNumber: 0,
    offeredAt: null,
    releasedAt: null,
  };
}

/** Its provider has been told where to go, and it has not ended. */
export function isUnderWay(leg: Pick<Leg, 'releasedAt' | 'outcome'>): boolean {
  return leg.releasedAt !== null && leg.outcome === null;
}

/** What every event says of its leg. */
export function legReference(
  leg: Leg,
  rule: string,
): Record<'request_id' | 'order_id' | 'recipient_id' | 'leg_id' | 'rule', string> & {
  provider_id: string | null;
} {
  return {
    request_id: leg.requestId,
    order_id: leg.orderId,
    recipient_id: leg.recipientId,
    leg_id: leg.id,
    provider_id: leg.providerId,
    rule,
  };
}
