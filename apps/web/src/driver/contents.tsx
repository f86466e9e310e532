import { List, Text } from '@mantine/core';
import type { ReactNode } from 'react';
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
      {items.length > 0 && (
        <List size="sm" listStyleType="none" p={0} aria-label="Items">
          {items.map(({ name, quantity, notes }, at) => (
            <List.Item key={at}>
              {quantity} × {name}
              {notes && ` (${notes})`}
            </List.Item>
          ))}
        </List>
      )}
      {due && props.currency && (
        <Text fw={600}>
          {Number(due) > 0 ? `Collect ${price(due, props.currency)}` : 'Nothing to collect'}
        </Text>
      )}
    </>
  );
}
