import { Card, Stack, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Order } from '../shift/store.js';

/** What the driver typed, by line number. A line that is left alone changed hands in full. */
export type Counts = Readonly<Record<number, string>>;

const sizeOf = (quantity: string): string => quantity.replace('-', '');

/** Throws if a count cannot be right, while the driver can still mend it. */
export function countedLines(
  { invoice }: Order,
  counts: Counts,
): { line: number; quantity: string }[] {
  return (invoice?.lines ?? []).flatMap(({ quantity: invoiced }, at) => {
    const quantity = counts[at + 1]?.trim().replace(',', '.');
    if (quantity === undefined) return [];
    if (!/^\d{1,12}(\.\d{1,6})?$/.test(quantity) || Number(quantity) > Number(sizeOf(invoiced))) {
      throw new Error(`Line ${at + 1} needs a number from 0 to ${sizeOf(invoiced)}.`);
    }
    return { line: at + 1, quantity };
  });
}

export function Lines({
  order,
  counts,
  onChange,
}: {
  order: Order;
  counts: Counts;
  onChange: (counts: Counts) => void;
}): ReactNode {
  if (!order.invoice?.lines.length) return null;
  return (
    <Card>
      <Stack gap="xs">
        <Text fw={600}>What changes hands</Text>
        {order.invoice.lines.map(({ line_code, part_number, quantity }, at) => (
          <TextInput
            key={at}
            size="md"
            inputMode="decimal"
            label={`${at + 1}. ${[line_code, part_number].filter(Boolean).join(' ')}`}
            description={`${sizeOf(quantity)} ${quantity.startsWith('-') ? 'to take back' : 'on the invoice'}`}
            value={counts[at + 1] ?? sizeOf(quantity)}
            onChange={(event) => onChange({ ...counts, [at + 1]: event.currentTarget.value })}
          />
        ))}
      </Stack>
    </Card>
  );
}
