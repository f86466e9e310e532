import type { Change } from '@doorstep/messaging';
import { Notifier } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { type DeliveryOrder, isOpen } from '../orders/domain/delivery-order.js';
import { Links } from './links.js';

/** Sends the link once there is somewhere to send it, and the receipt once there is a proof. */
@Injectable()
export class CustomerNotices {
  constructor(
    private readonly notifier: Notifier,
    private readonly links: Links,
  ) {}

  send(change: Change<Db>, before: DeliveryOrder | null, order: DeliveryOrder): void {
    const { orderId, customerName: name, customerPhone: phone, customerEmail: email } = order;
    if (phone === null && email === null) return;
    const common = {
      order_id: orderId,
      to: { name, phone, phone_dialable: order.customerPhoneDialable, email },
    };
    const data = { delivery_order_id: order.id };

    const isSamePhone =
      phone === before?.customerPhone ||
      (order.customerPhoneDialable ?? false) === before?.customerPhoneDialable;
    // Losing one way to reach the customer is no reason to write again.
    const isNewContact =
      (phone !== null && !isSamePhone) || (email !== null && email !== before?.customerEmail);
    const isNewLink = before !== null && order.linkVersion !== before.linkVersion;
    const url = (isNewContact || isNewLink) && isOpen(order) ? this.links.urlOf(order) : null;
    if (url !== null) {
      this.notifier.send(change, {
        ...common,
        kind: 'tracking_link',
        subject: `Follow your order ${orderId}`,
        text: `Follow your order ${orderId}, and get your code for the door: ${url}\nKeep this link to yourself.`,
        data: { ...data, tracking_url: url },
      });
    }
    if (order.proofEventId !== null && before?.proofEventId === null) {
      this.notifier.send(change, {
        ...common,
        kind: 'receipt',
        subject: `Your receipt for order ${orderId}`,
        text: `Your order ${orderId} was delivered. Keep its receipt: anyone can check it, and nobody can alter it.`,
        data,
        proof_event_id: order.proofEventId,
      });
    }
  }
}
