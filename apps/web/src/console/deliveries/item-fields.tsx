import { Button, SimpleGrid, TextInput } from '@mantine/core';
import type { Schemas } from '@doorstep/sdk';
import { type ReactNode, useState } from 'react';
import type { FormValues } from '../parts/form-values.js';

type Contents = Pick<Schemas['DeliveryOrder'], 'items' | 'total' | 'amount_due'>;

/** A line with no name is left out. */
export function contentsOf(form: FormValues): Contents {
  const items = form.all('line').flatMap((at) => {
    const name = form.optional(`item-${at}`);
    const [quantity, price] = [
      form.optionalNumber(`quantity-${at}`) ?? 1,
      form.amount(`price-${at}`) || null,
    ];
    return name ? { name, quantity, price, notes: form.optional(`notes-${at}`) ?? null } : [];
  });
  return {
    items,
    total: form.amount('total') || null,
    amount_due: form.amount('amount_due') || null,
  };
}

export function ItemFields({ order }: { order?: Contents }): ReactNode {
  const [count, setCount] = useState(order?.items.length ?? 0);
  return (
    <>
      {Array.from({ length: count }, (_, at) => {
        const item = order?.items[at];
        return (
          <SimpleGrid key={at} cols={{ base: 2, xs: 4 }} role="group" aria-label={`Item ${at + 1}`}>
            <input type="hidden" name="line" value={at} />
            <TextInput name={`item-${at}`} label="Item" defaultValue={item?.name} />
            <TextInput
              name={`quantity-${at}`}
              label="Quantity"
              type="number"
              step="any"
              defaultValue={item?.quantity ?? 1}
            />
            <TextInput
              name={`price-${at}`}
              label="Each"
              inputMode="decimal"
              defaultValue={item?.price ?? ''}
            />
            <TextInput name={`notes-${at}`} label="Notes" defaultValue={item?.notes ?? ''} />
          </SimpleGrid>
        );
      })}
      <Button variant="default" onClick={() => setCount(count + 1)}>
        Add an item
      </Button>
      <SimpleGrid cols={2}>
        <TextInput
          name="total"
          label="Total"
          placeholder="The sum of the items"
          inputMode="decimal"
          defaultValue={order?.total ?? ''}
        />
        <TextInput
          name="amount_due"
          label="Still to pay"
          inputMode="decimal"
          defaultValue={order?.amount_due ?? ''}
        />
      </SimpleGrid>
    </>
  );
}
