import { signatureJpeg } from '@doorstep/jdispatch';
import { found } from '@doorstep/kernel';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { Prisma } from '../generated/client.js';
import { findOrder } from '../orders/order-store.js';
import { visible } from '../orders/orders.js';
import type { SignatureQuery, SignatureView } from './schemas.js';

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
