// No event is turned into points by itself. Each payment should have earned what is left of it
// after refunds, and the ledger gets the difference between that and what it has earned so far.
import {
  type Account,
  credit,
  isSuspended,
  type Step,
  takeBack,
} from '../../accounts/domain/account.js';
import type { Moment } from '../../program/domain/period.js';
import type { Program, ProgramHistory } from '../../program/domain/program.js';
import { type Earning, locationOf, madeAt, type Order, payerOf } from './order.js';
import type { Payment, Standing } from './order.js';
import { netOfRefunds, type NetPayment } from './refunds.js';

export interface EarningContext {
  readonly programs: ProgramHistory;
  readonly now: Moment;
  accountOf(customerId: string): Account | undefined;
}

/** Brings the ledger in line with an order. `at` is when the cause of this occurred. */
export function settle(
  order: Order,
  context: EarningContext,
  at: Moment = context.now,
): { order: Order; steps: Step[] } {
  const settlement = new Settlement(order, context, at);
  const payments = netOfRefunds(order).map((kept) => settlement.settle(kept));
  return { order: { ...order, payments }, steps: settlement.steps };
}

class Settlement {
  readonly steps: Step[] = [];

  constructor(
    private readonly order: Order,
    private readonly context: EarningContext,
    private readonly at: Moment,
  ) {}

  settle({ payment, amount, tip }: NetPayment): Payment {
    const program = this.context.programs.version(payment.programVersion);
    const payer = payerOf(this.order, payment);
    const isOn = program.isOnAt(locationOf(this.order, payment));

    let { earning } = payment;
    if (earning && (!isOn || earning.customerId !== payer)) {
      this.move(earning, 0, 'correction', this.at);
      earning = null;
    }
    const at = earning ? this.at : madeAt(payment);
    if (!earning) {
      const begun = isOn ? this.begin(payment, payer, program) : 'program_off';
      if (typeof begun === 'string') return { ...payment, standing: begun, earning: null };
      earning = begun;
    }
    const money = program.terms.include_tips ? amount + tip : amount;
    const points = program.pointsFor(money, earning.multiplier);
    this.move(earning, points, this.order.cancelled ? 'cancellation' : 'refund', at);
    return { ...payment, standing: 'earned', earning: { ...earning, points } };
  }

  /** Fixes the terms on which a payment earns, or says why it does not. */
  private begin(payment: Payment, payer: string | null, program: Program): Earning | Standing {
    if (payer === null) return 'no_customer';
    const account = this.accountOf(payer);
    if (!account) return 'not_enrolled';
    if (payment.heardAt < account.earnsFrom) return 'before_enrolment';
    const made = madeAt(payment);
    if (account.suspensions.some(({ from, to }) => from <= made && made < (to ?? Infinity))) {
      return 'suspended';
    }
    if (isSuspended(account)) return 'awaiting_reactivation';
    return {
      customerId: payer,
      multiplier: program.tierOf(account.lifetime)?.multiplier ?? '1',
      expiresAt: program.expiryOf(this.context.now),
      points: 0,
    };
  }

  private move(
    earning: Earning,
    target: number,
    kindOfLoss: 'refund' | 'cancellation' | 'correction',
    at: Moment,
  ): void {
    const points = target - earning.points;
    if (points === 0) return;
    const account = this.accountOf(earning.customerId);
    if (!account) throw new Error(`The account that earned on ${this.order.ref} was not loaded`);
    const { expiresAt } = earning;
    const orderRef = this.order.ref;
    if (points > 0) {
      const cause = { kind: 'payment', at, orderRef } as const;
      this.steps.push(credit(account, { cause, points, lifetimeChange: points }, expiresAt));
    } else {
      const cause = { kind: kindOfLoss, at, orderRef };
      this.steps.push(...takeBack(account, { points: -points, expiresAt }, cause));
    }
  }

  private accountOf(customerId: string): Account | undefined {
    const latest = this.steps.findLast(({ account }) => account.customerId === customerId);
    return latest?.account ?? this.context.accountOf(customerId);
  }
}
