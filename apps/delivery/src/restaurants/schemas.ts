import { instant, timestamp } from '@doorstep/kernel';
import { DELIVERY_STATUSES } from '@doorstep/messages';
import { z } from 'zod';
import { itemList } from '../orders/order-store.js';

export const readiness = z.object({ ready_at: instant.nullish().describe('Now unless given') });
export type Readiness = z.output<typeof readiness>;

/** A kitchen needs nothing about the customer. */
export const kitchenOrderView = z.object({
  id: z.guid(),
  order_id: z.string(),
  status: z.enum(DELIVERY_STATUSES),
  driver_id: z.string().nullable(),
  items: itemList,
  ready_at: timestamp.nullable(),
  promised_at: timestamp.nullable(),
});
export type KitchenOrderView = z.output<typeof kitchenOrderView>;
