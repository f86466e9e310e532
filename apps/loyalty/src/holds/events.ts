import {
  type Fact,
  loyaltyHoldCaptured,
  loyaltyHoldExpired,
  loyaltyHoldPlaced,
  loyaltyHoldReleased,
} from '@doorstep/messages';
import { type Account, availableIn, balanceOf } from '../accounts/domain/account.js';
import type { Moment } from '../program/domain/period.js';
import type { Hold } from './domain/hold.js';

const HOLD_EVENTS = {
  held: loyaltyHoldPlaced,
  captured: loyaltyHoldCaptured,
  released: loyaltyHoldReleased,
  expired: loyaltyHoldExpired,
};

export function holdFact(hold: Hold, account: Account, at: Moment): Fact {
  const payload = {
    account_id: account.id,
    customer_id: account.customerId,
    hold_id: hold.id,
    points: hold.status === 'captured' ? hold.capturedPoints : hold.points,
    balance: balanceOf(account.net),
    available_points: availableIn(account),
    order_ref: hold.orderRef,
    expires_at: new Date(hold.expiresAt).toISOString(),
  };
  return HOLD_EVENTS[hold.status].of(payload, new Date(at));
}
