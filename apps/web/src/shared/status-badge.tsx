import type { Schemas } from '@doorstep/sdk';
import { Badge } from '@mantine/core';
import type { ReactNode } from 'react';

export type Status = Schemas['DeliveryOrder']['status'];

const LOOKS: Readonly<Record<Status, readonly [label: string, color: string]>> = {
  pending: ['Pending', 'yellow'],
  assigned: ['Assigned', 'gray'],
  in_transit: ['On the way', 'blue'],
  delivered: ['Delivered', 'door'],
  failed: ['Failed', 'red'],
  cancelled: ['Cancelled', 'gray'],
};

export function StatusBadge({ status }: { status: Status }): ReactNode {
  const [label, color] = LOOKS[status];
  return (
    <Badge variant="light" color={color} style={{ flexShrink: 0 }}>
      {label}
    </Badge>
  );
}
