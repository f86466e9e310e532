import { formatMoney } from '@doorstep/kernel';
import { complete, issueCode } from './handoff.js';
import { type Intervention, isUnderWay } from './leg.js';
import { askForRefund, end, settle } from './settlement.js';
import type { Turn } from './turn.js';

/** What an operator can do about a leg in the queue. */
export function intervene(turn: Turn, { action, amount }: Intervention): void {
  const { leg } = turn;
  const refuse = (): void =>
    turn.refuse('exception.action_not_possible', {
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
      turn.wait(leg.status === 'exception' ? 'dispatched' : leg.status, 'handoff_seconds');
      return issueCode(turn);
    case 'confirm_handoff':
      return isUnderWay(leg) ? complete(turn, 'operator_confirmed') : refuse();
    case 'cancel':
      return leg.outcome ? refuse() : end(turn, 'cancelled', 'operator_cancelled');
    case 'retry_payment':
      if (leg.refunding > 0n) return askForRefund(turn);
      if (leg.payment === 'releasing') return settle(turn, 'releasing');
      return leg.status === 'settling' ? settle(turn, 'capturing') : refuse();
    case 'release_payment':
      return leg.status === 'settling' ? settle(turn, 'releasing') : refuse();
    case 'refund': {
      const most = leg.captured - leg.refunded;
      if (most === 0n || leg.refunding > 0n) return refuse();
      if (amount === 0n || (amount ?? most) > most)
        return turn.refuse('exception.refund_out_of_range', { most: formatMoney(most) });
      leg.refunding = amount ?? most;
      leg.refundNumber++;
      return askForRefund(turn);
    }
  }
}
