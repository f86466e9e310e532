import { signatureJpeg } from '@doorstep/jdispatch';
import { found, text, timestamp } from '@doorstep/kernel';
import { type Caller, type Page, pageQuery, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Prisma } from '../generated/client.js';
import { visible } from '../orders/orders.js';
import { findOrder } from '../orders/order-store.js';
import { Database } from '../database.js';

export const signatureQuery = pageQuery(z.guid()).extend({
  invoice: text(50).optional(),
  customer_id: text(128).optional(),
  branch_id: text(128).optional(),
});
export type SignatureQuery = z.output<typeof signatureQuery>;

export const signatureView = z.object({
  delivery_order_id: z.guid(),
  order_id: z.string(),
  invoice: z.string().nullable(),
  customer_id: z.string().nullable(),
  branch_id: z.string().nullable(),
  driver_id: z.string().nullable(),
  recipient_name: z.string().nullable(),
  delivered_at: timestamp.nullable(),
  image_path: z.string().describe('Answers with the JPEG'),
});
export type SignatureView = z.output<typeof signatureView>;

@Injectable()
export class Signatures {
  constructor(private readonly db: Database) {}

  async recall({ tenantId }: Caller, query: SignatureQuery): Promise<Page<SignatureView>> {
    const rows = await this.db.deliveryOrder.findMany({
      where: {
        tenantId,
        invoiceNumber: query.invoice,
        customerId: query.customer_id,
        locationId: query.branch_id,
        signatureStrokes: { not: Prisma.DbNull },
        id: { lt: query.cursor },
      },
      omit: { signatureStrokes: true, invoice: true },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, {
      position: (row) => row.id,
      view: (row) => ({
        delivery_order_id: row.id,
        order_id: row.orderId,
        invoice: row.invoiceNumber,
        customer_id: row.customerId,
        branch_id: row.locationId,
        driver_id: row.driverId,
        recipient_name: row.recipientName,
        delivered_at: row.deliveredAt?.toISOString() ?? null,
        image_path: `/api/v1/delivery-orders/${row.id}/signature`,
      }),
    });
  }

  async image(caller: Caller, id: string): Promise<Buffer> {
    const order = visible(caller, await findOrder(this.db, caller.tenantId, id));
    return signatureJpeg(found(order.signatureStrokes, 'delivery.not_signed'));
  }
}
