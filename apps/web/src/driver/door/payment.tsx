import { decimalsOf } from '@doorstep/kernel';
import { NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Order, Payment } from '../shift/store.js';
import { typedAmount } from './amount.js';

export interface TypedPayment {
  readonly method: string;
  readonly amount: string;
  readonly tip: string;
}

const METHODS = [
  { value: 'cash', label: 'In cash' },
  { value: 'card', label: 'By card' },
  { value: 'other', label: 'Another way' },
] as const;

const isOwing = (order: Order): boolean => Number(order.amount_due) > 0;

export function blankPayment(order: Order, currency: string | undefined): TypedPayment {
  const amount =
    isOwing(order) && currency ? Number(order.amount_due).toFixed(decimalsOf(currency)) : '';
  return { method: isOwing(order) ? '' : 'none', amount, tip: '' };
}

/** Null if no money changed hands. */
export function readPayment(
  order: Order,
  typed: TypedPayment,
  currency: string | undefined,
): Payment | null {
  if (typed.method === '') throw new Error('Say whether it was paid at the door.');
  const tip = typedAmount(typed.tip, currency, 'the tip');
  const method = METHODS.find(({ value }) => value === typed.method)?.value;
  if (method) {
    const amount = typedAmount(typed.amount, currency, 'the amount');
    if (amount === null) throw new Error('Write the amount that was paid.');
    return { method, amount, tip };
  }
  if (tip === null) return null;
  // The server takes a payment with no amount as settling the order.
  return isOwing(order) ? { method: 'other', amount: '0', tip } : { tip };
}

export function PaymentFields(props: {
  order: Order;
  typed: TypedPayment;
  onChange: (typed: TypedPayment) => void;
}): ReactNode {
  const { order, typed, onChange } = props;
  const field = (
    name: keyof TypedPayment,
  ): { size: string; value: string; onChange: (event: { target: { value: string } }) => void } => ({
    size: 'md',
    value: typed[name],
    onChange: ({ target }) => onChange({ ...typed, [name]: target.value }),
  });
  const mayPay = isOwing(order) || (!order.amount_due && order.paid_online_at === null);
  const unchosen = isOwing(order) ? [{ value: '', label: 'Choose' }] : [];
  return (
    <>
      {mayPay && (
        <NativeSelect
          label="Paid at the door"
          required={isOwing(order)}
          data={[...unchosen, ...METHODS, { value: 'none', label: 'Not paid here' }]}
          {...field('method')}
        />
      )}
      {typed.method !== 'none' && (
        <TextInput
          label="Amount paid"
          description="Without the tip, and less the change that you gave"
          inputMode="decimal"
          {...field('amount')}
        />
      )}
      <TextInput label="Tip" inputMode="decimal" {...field('tip')} />
    </>
  );
}
