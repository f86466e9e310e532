// A cash-up takes every payment of its driver that no other has taken. One that syncs after it, or
// that belongs to a shift which nobody cashed up, is therefore in the next and never lost.
import { formatMoney, found, type Money, Refused } from '@doorstep/kernel';
import { shiftCashedUp } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Shift } from '../generated/client.js';
import type { DeliveryOrder } from '../orders/domain/delivery-order.js';
import { toOrder } from '../orders/order-store.js';
import { endOf, statusOf } from '../shifts/domain/shift.js';
import { closeShift, lockShift } from '../shifts/shift-store.js';
import { stillDue } from './domain/payment.js';
import type { CashUpView, Count } from './schemas.js';

const sum = (amounts: readonly (Money | null)[]): Money =>
  amounts.reduce<Money>((total, each) => total + (each ?? 0n), 0n);

const paidBy = (orders: readonly DeliveryOrder[], method: DeliveryOrder['paymentMethod']): Money =>
  sum(
    orders
      .filter(({ paymentMethod }) => paymentMethod === method)
      .map(({ amountPaid }) => amountPaid),
  );

async function paidOrders(
  db: Db,
  { id, tenantId, driverId, cashedUpAt }: Shift,
): Promise<DeliveryOrder[]> {
  const where = {
    tenantId,
    driverId,
    paymentMethod: { not: null },
    cashUpId: cashedUpAt ? id : null,
  };
  return (await db.deliveryOrder.findMany({ where, orderBy: { paidAt: 'asc' } })).map(toOrder);
}

async function viewCashUp(
  db: Db,
  shift: Shift,
  paid: readonly DeliveryOrder[],
): Promise<CashUpView> {
  const { tenantId, driverId, counted } = shift;
  const during = { gte: shift.startsAt, lte: endOf(shift) };
  const delivered = await db.deliveryOrder.findMany({
    where: {
      tenantId,
      driverId,
      status: 'delivered',
      amountDue: { gt: 0 },
      OR: [{ assignedAt: during }, { closedAt: during }],
    },
    orderBy: { id: 'asc' },
  });
  const stopOf = ({
    id,
    orderId,
  }: DeliveryOrder): Record<'delivery_order_id' | 'order_id', string> => ({
    delivery_order_id: id,
    order_id: orderId,
  });
  const expected = paidBy(paid, 'cash');
  return {
    shift_id: shift.id,
    driver_id: driverId,
    payments: paid.map((order) => ({
      ...stopOf(order),
      method: order.paymentMethod ?? 'other',
      amount: formatMoney(order.amountPaid ?? 0n),
      tip: order.tip === null ? null : formatMoney(order.tip),
    })),
    unpaid: delivered.map(toOrder).flatMap((order) => {
      const due = stillDue(order);
      return due ? { ...stopOf(order), amount_due: formatMoney(due) } : [];
    }),
    expected: formatMoney(expected),
    card: formatMoney(paidBy(paid, 'card')),
    tips: formatMoney(sum(paid.map(({ tip }) => tip))),
    counted: counted === null ? null : formatMoney(counted),
    difference: counted === null ? null : formatMoney(counted - expected),
    note: shift.cashUpNote,
    cashed_up_at: shift.cashedUpAt?.toISOString() ?? null,
  };
}

@Injectable()
export class CashUps {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  async read({ tenantId, subject }: Caller, id: string): Promise<CashUpView> {
    const where = { id, tenantId, driverId: subject ?? undefined };
    const shift = found(await this.db.shift.findFirst({ where }), 'shift.not_found');
    return viewCashUp(this.db, shift, await paidOrders(this.db, shift));
  }

  /** It also ends the shift, if that is still on. */
  record(
    caller: Caller,
    id: string,
    { counted, expected: shown, note }: Count,
  ): Promise<CashUpView> {
    return this.writes.commit(caller, async (change) => {
      const [{ db }, now] = [change, new Date()];
      const before = await lockShift(change, id);
      if (statusOf(before, now) === 'scheduled') throw new Refused('shift.not_begun');
      if (before.cashedUpAt) throw new Refused('shift.cashed_up');
      const paid = await paidOrders(db, before);
      const expected = paidBy(paid, 'cash');
      if (shown != null && shown !== expected)
        throw new Refused('shift.cash_changed', { expected: formatMoney(expected) });

      await closeShift(change, before);
      await db.deliveryOrder.updateMany({
        where: { id: { in: paid.map((order) => order.id) } },
        data: { cashUpId: id },
      });
      const shift = await db.shift.update({
        where: { id },
        data: { counted, cashUpNote: note, cashedUpAt: now },
      });
      const amounts = {
        expected: formatMoney(expected),
        counted: formatMoney(counted),
        difference: formatMoney(counted - expected),
      };
      change.emit(shiftCashedUp.of({ shift_id: id, driver_id: shift.driverId, ...amounts }, now));
      return viewCashUp(db, shift, paid);
    });
  }
}
