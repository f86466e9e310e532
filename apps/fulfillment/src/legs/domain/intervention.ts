import { formatMoney } from '@doorstep/kernel';
import { complete, issueCode } from './handoff.js';
import { type Intervention, isUnderWay } from './leg.js';
import { askForRefund, end, settle } from './settlement.js';
import type { Transition } from './transition.js';

/** What an operator can do about a leg in the queue. */
export function intervene(transition: Transition, { action, amount }: Intervention): void {
  const { leg } = transition;
  const refuse = (): void =>
    transition.refuse('exception.action_not_possible', {
      action,
      status: leg.status,
      payment: leg.payment,
    });
  switch (action) {
    case 'acknowledge':
      // Nothing else would ever settle the money, once the leg had left the queue.
      if (
        leg.dueAt === null &&
        (leg.status === 'settling' || leg.payment === 'releasing' || leg.refunding > 0n)
      )
        refuse();
      return;
    case 'new_code':
      if (!isUnderWay(leg) || leg.method === 'doorstep_proof') return refuse();
      leg.code = null;
      transition.wait(leg.status === 'exception' ? 'dispatched' : leg.status, 'handoff_seconds');
      return issueCode(transition);
    case 'confirm_handoff':
      return isUnderWay(leg) ? complete(transition, 'operator_confirmed') : refuse();
    case 'cancel':
      return leg.outcome ? refuse() : end(transition, 'cancelled', 'operator_cancelled');
    case 'retry_payment':
      if (leg.refunding > 0n) return askForRefund(transition);
      if (leg.payment === 'releasing') return settle(transition, 'releasing');
      return leg.status === 'settling' ? settle(transition, 'capturing') : refuse();
    case 'release_payment':
      return leg.status === 'settling' ? settle(transition, 'releasing') : refuse();
    case 'refund': {
      const most = leg.captured - leg.refunded;
      if (most === 0n || leg.refunding > 0n) return refuse();
      if (amount === 0n || (amount ?? most) > most)
        return transition.refuse('exception.refund_out_of_range', { most: formatMoney(most) });
      leg.refunding = amount ?? most;
      leg.refundNumber++;
      return askForRefund(transition);
    }
  }
}
