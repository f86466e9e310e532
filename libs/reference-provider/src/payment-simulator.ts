import { type Money, formatMoney, parseMoney } from '@doorstep/kernel';
import type { ProviderCall } from '@doorstep/messages';
import type { CallbackClient } from './callback-client.js';
import type { SimulatedFailures } from './simulated-failures.js';

/** One leg's money. */
export interface Account {
  authorized: Money;
  captured: Money;
  released: Money;
  readonly refunds: Map<number, Money>;
}

/** The sandbox payment provider. It moves no real money, and forgets its books when it stops. */
export class PaymentSimulator {
  readonly books = new Map<string, Account>();

  constructor(
    private readonly callbacks: CallbackClient,
    private readonly failures: SimulatedFailures,
  ) {}

  async handle(call: ProviderCall): Promise<void> {
    const { leg_id } = call.payload;
    const account = this.books.get(leg_id) ?? {
      authorized: 0n,
      captured: 0n,
      released: 0n,
      refunds: new Map<number, Money>(),
    };
    this.books.set(leg_id, account);
    const [type, amount] = this.decide(call, account) ?? [];
    const refund = call.event_type === 'payment.refund' && {
      refund_number: call.payload.refund_number,
    };
    if (type)
      await this.callbacks.report(type, { leg_id, amount: formatMoney(amount ?? 0n), ...refund });
  }

  /** An operation that was done before is answered as it was then. */
  private decide(
    { event_type, payload }: ProviderCall,
    account: Account,
  ): [type: string, amount?: Money] | null {
    const { faults } = this.failures;
    const mishaps = payload.sandbox ? new Set() : this.failures.mishaps;
    const amount = 'amount' in payload ? (parseMoney(payload.amount) ?? 0n) : 0n;
    if (mishaps.has('silent')) return null;
    if (event_type === 'payment.authorize') {
      if (mishaps.has('decline') || payload.payment_ref === 'sandbox_declined')
        return ['payment.declined'];
      account.authorized = amount;
      return ['payment.authorized', amount];
    }
    if (event_type === 'payment.refund') {
      account.refunds.set(payload.refund_number, amount);
      return ['payment.refunded', amount];
    }
    if (event_type !== 'payment.capture' && event_type !== 'payment.release') return null;
    if (account.captured > 0n) return ['payment.captured', account.captured];
    if (event_type === 'payment.release') {
      if (faults.has('cancellation')) return null;
      account.released = account.authorized;
      return ['payment.released', account.released];
    }
    const isCovered = amount <= account.authorized - account.released || faults.has('consent');
    if (!isCovered || mishaps.has('fail_capture')) return ['payment.capture_failed'];
    account.captured = amount;
    account.released = account.authorized - amount;
    return ['payment.captured', amount];
  }
}
