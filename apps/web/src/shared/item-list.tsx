import type { Schemas } from '@doorstep/sdk';
import { List } from '@mantine/core';
import type { ReactNode } from 'react';

export function ItemList({ items }: Pick<Schemas['DeliveryOrder'], 'items'>): ReactNode {
  return (
    <List size="sm" listStyleType="none" p={0} aria-label="Items">
      {items.map(({ name, quantity, notes }, at) => (
        <List.Item key={at}>
          {quantity} × {name}
          {notes && ` (${notes})`}
        </List.Item>
      ))}
    </List>
  );
}
