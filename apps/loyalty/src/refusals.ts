import type { RefusalTable } from '@doorstep/service';
import type { AccountRefusal } from './accounts/domain/commands.js';
import type { ClaimRefusal } from './earning/domain/claims.js';
import type { HoldRefusal } from './holds/domain/holds.js';

type OtherRefusal =
  | 'loyalty.account_not_found'
  | 'loyalty.hold_not_found'
  | 'loyalty.already_enrolled'
  | 'loyalty.email_taken'
  | 'loyalty.details_missing';

export const refusals: RefusalTable<AccountRefusal | HoldRefusal | ClaimRefusal | OtherRefusal> = {
  'loyalty.account_not_found': { status: 404, message: 'There is no such loyalty account.' },
  'loyalty.already_enrolled': {
    status: 409,
    field: 'customer_id',
    message: 'This customer already has the account {account_id}.',
  },
  'loyalty.email_taken': {
    status: 409,
    field: 'email',
    message: 'Another account has this email. Look it up with ?email=, or use another address.',
  },
  'loyalty.details_missing': {
    status: 409,
    message: 'The account has no name or email on file. Send both.',
  },
  'loyalty.account_suspended': {
    status: 409,
    message: 'The account is suspended. Reactivate it first.',
  },
  'loyalty.account_not_suspended': { status: 409, message: 'The account is already active.' },
  'loyalty.account_full': {
    status: 409,
    field: 'points',
    message: 'An account holds at most {limit} points.',
  },
  'loyalty.not_enough_points': {
    status: 409,
    field: 'points',
    message: 'The account has only {available_points} points available, of a balance of {balance}.',
  },
  'loyalty.hold_not_found': { status: 404, message: 'There is no such hold.' },
  'loyalty.hold_settled': {
    status: 409,
    message: 'The hold is already {status}. Place a new one if points are still needed.',
  },
  'loyalty.too_many_holds': {
    status: 409,
    message: 'An account has at most {limit} open holds. Capture or release one first.',
  },
  'loyalty.capture_exceeds_hold': {
    status: 409,
    field: 'points',
    message: 'The hold is for {held} points. Capture no more than that.',
  },
  'loyalty.payment_not_found': {
    status: 404,
    message: 'No such dine-in payment is known. If it was only just made, try again shortly.',
  },
  'loyalty.payment_already_claimed': {
    status: 409,
    message:
      'That payment already belongs to a customer. To claim another part of a split bill, send ' +
      'its transaction_ref or amount.',
  },
  'loyalty.claim_ambiguous': {
    status: 409,
    message: "The bill was split. Send the payment's transaction_ref or amount.",
  },
  'loyalty.claim_needs_location': {
    status: 409,
    field: 'location_id',
    message: 'Several locations have a bill with this number. Send its location_id.',
  },
  'loyalty.claim_too_late': {
    status: 409,
    message: 'That payment could be claimed until {deadline}.',
  },
  'loyalty.payment_earns_nothing': {
    status: 409,
    message: 'That payment can earn this account no points: {standing}.',
  },
};
