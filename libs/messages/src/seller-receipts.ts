// A receipt holds a name and a signature, so it goes to the gateway sealed, through the private port.
import { timestamp } from '@doorstep/kernel';
import { z } from 'zod';
import { defineEvent } from './event.js';
import { notificationRequested } from './notifications.js';

export const sellerReceipt = z.object({
  order_id: z.string().optional(),
  delivery_order_id: z.guid().optional(),
  invoice: z.string(),
  branch_id: z.string().nullable(),
  customer_id: z.string().nullable(),
  driver_id: z.string().nullable(),
  delivered_at: timestamp,
  written_at: timestamp,
  recipient_name: z.string().nullable(),
  signature_strokes: z.array(z.array(z.array(z.number()))).nullable(),
});
export type SellerReceipt = z.output<typeof sellerReceipt>;

export const sellerReceiptRequested = defineEvent({
  type: 'seller_receipt.requested',
  topic: notificationRequested.topic,
  summary: 'An invoice was confirmed, and its seller is owed a receipt.',
  payload: notificationRequested.payload,
  key: (payload) => payload.notification_id,
});
