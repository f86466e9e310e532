import { type SellerReceipt, sellerReceiptRequested } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import { Notifier } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { awaitsSignature } from '../door/domain/handover.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';

function isComplete(order: DeliveryOrder): boolean {
  return order.status === 'delivered' && !order.atCounter && !awaitsSignature(order);
}

const isSigned = (order: DeliveryOrder): boolean =>
  (order.recipientName ?? order.signature ?? order.signatureStrokes) !== null;

/** Hands the gateway a receipt for each confirmed invoice, and another if it is signed later. */
@Injectable()
export class SellerReceipts {
  constructor(private readonly notifier: Notifier) {}

  send(change: Change<Db>, before: DeliveryOrder, order: DeliveryOrder): void {
    if (!order.invoice || !order.deliveredAt || !isComplete(order)) return;
    if (isComplete(before) && isSigned(before) === isSigned(order)) return;
    const now = new Date();
    const receipt: SellerReceipt = {
      order_id: order.orderId,
      delivery_order_id: order.id,
      invoice: order.invoice.number,
      branch_id: order.locationId,
      customer_id: order.customerId,
      driver_id: order.driverId,
      delivered_at: order.deliveredAt.toISOString(),
      written_at: now.toISOString(),
      recipient_name: order.recipientName ?? order.signature,
      signature_strokes: order.signatureStrokes,
    };
    change.emit(sellerReceiptRequested.of(this.notifier.seal(order.tenantId, receipt), now));
  }
}
