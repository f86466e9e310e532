import { formatMoney, searchWords } from '@doorstep/kernel';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { locationOf, payerOf } from '../earning/domain/order.js';
import { netOfRefunds } from '../earning/domain/refunds.js';
import { loadOrders } from '../earning/order-store.js';
import type { PaymentView } from '../earning/schemas.js';
import type { Prisma } from '../generated/client.js';
import { iso } from '../json-rows.js';
import { ExpiryTimer } from '../ledger/expiry-timer.js';
import { loadPrograms } from '../program/program-store.js';
import { emailKeysOf, fillSearchKeys } from './member-store.js';
import {
  type AccountQuery,
  type AccountView,
  MAX_POSITION,
  type TransactionView,
} from './schemas.js';
import { readAccount, readLedgerRows, statementsOf, transactionOf } from './views.js';

function memberFilter(
  tenantId: string,
  { email, search }: AccountQuery,
): Prisma.MemberWhereInput | undefined {
  if (email === undefined && search === undefined) return undefined;
  // Prisma hands `contains` to LIKE as it is.
  const parts = searchWords(search ?? '')
    .filter(Boolean)
    .map((word) => ({ contains: word.replace(/[\\%_]/g, '\\$&') }));
  return {
    tenantId,
    ...(email !== undefined && { emailKey: { in: emailKeysOf(email) } }),
    AND: parts.map((part) => ({
      OR: [{ searchKey: part }, { nameKey: part }, { emailKey: part }],
    })),
  };
}

@Injectable()
export class AccountReader {
  constructor(
    private readonly db: Database,
    private readonly expiry: ExpiryTimer,
  ) {}

  async account({ tenantId }: Caller, id: string): Promise<AccountView> {
    await this.expiry.catchUp(tenantId, id);
    const { current } = await loadPrograms(this.db, tenantId);
    return readAccount(this.db, tenantId, id, current);
  }

  async accounts({ tenantId }: Caller, query: AccountQuery): Promise<Page<AccountView>> {
    if (query.search !== undefined) await fillSearchKeys(this.db, tenantId);
    const rows = await this.db.account.findMany({
      where: {
        tenantId,
        id: { gt: query.cursor },
        customerId: query.customer_id,
        suspended: query.status && query.status === 'suspended',
        member: memberFilter(tenantId, query),
      },
      include: { member: true },
      orderBy: { id: 'asc' },
      take: query.limit + 1,
    });
    const { current } = await loadPrograms(this.db, tenantId);
    const views = await statementsOf(this.db, tenantId, rows, current);
    return toPage(views, query.limit, { view: (view) => view, position: ({ id }) => id });
  }

  async transactions(
    { tenantId }: Caller,
    id: string,
    { cursor, limit }: PageRequest<number>,
  ): Promise<Page<TransactionView>> {
    await this.expiry.catchUp(tenantId, id);
    const last = cursor === undefined ? MAX_POSITION : cursor - 1;
    const lines = await readLedgerRows(this.db, tenantId, [{ id, last }], limit + 1);
    return toPage(lines, limit, { view: transactionOf, position: (line) => String(line.position) });
  }

  async payments({ tenantId }: Caller, ref: string): Promise<Page<PaymentView>> {
    const data = (await loadOrders(this.db, tenantId, [ref])).flatMap((order) =>
      netOfRefunds(order).map(({ payment, amount, tip }) => ({
        channel: order.channel,
        order_ref: ref,
        transaction_ref: payment.hasRef ? payment.id : null,
        customer_id: payerOf(order, payment),
        location_id: locationOf(order, payment),
        amount: formatMoney(payment.amount),
        tip: formatMoney(payment.tip),
        refunded: formatMoney(payment.amount + payment.tip - amount - tip),
        paid_at: iso(payment.paidAt),
        standing: payment.standing,
        program_version: payment.programVersion,
        multiplier: payment.earning?.multiplier ?? null,
        points: payment.earning?.points ?? 0,
      })),
    );
    return { data, next_cursor: null };
  }
}
