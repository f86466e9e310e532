import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { ItemList } from '../shared/item-list.js';
import { price } from '../shared/price.js';
import type { Order } from './shift/store.js';

/** What to hand over and to collect. Work that an earlier version downloaded has neither. */
export function Contents(props: {
  order: Partial<Order>;
  currency: string | undefined;
}): ReactNode {
  const { items = [], amount_due: due } = props.order;
  return (
    <>
      {items.length > 0 && <ItemList items={items} />}
      {due && props.currency && (
        <Text fw={600}>
          {Number(due) > 0 ? `Collect ${price(due, props.currency)}` : 'Nothing to collect'}
        </Text>
      )}
    </>
  );
}
