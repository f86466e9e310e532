import { TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';

type Props<Value> = Omit<TextInputProps, 'value'> & { initial?: Value | null };

/** A date and time on the browser's clock, which `FormValues.instant` reads. */
export function TimeInput({ initial, ...props }: Props<string>): ReactNode {
  const local = initial ? new Date(initial).toLocaleString('sv').slice(0, 16) : '';
  return <TextInput type="datetime-local" defaultValue={local.replace(' ', 'T')} {...props} />;
}

export function NumberField({ initial, ...props }: Props<number>): ReactNode {
  return <TextInput type="number" step="any" defaultValue={initial ?? ''} {...props} />;
}

/** Money, which `FormValues.amount` reads. */
export function AmountInput({ initial, ...props }: Props<string>): ReactNode {
  return <TextInput inputMode="decimal" defaultValue={initial ?? ''} {...props} />;
}
