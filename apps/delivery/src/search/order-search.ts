import { dialable, MINUTE_MS } from '@doorstep/kernel';
import { type Caller, Jobs, readTenantSettings } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { readingsOf, searchTextOf } from './domain/search-text.js';

const INDEX_AT_ONCE = 500;

/** An order gets its search text when it is saved. A timer sees to those of earlier versions. */
@Injectable()
export class OrderSearch {
  constructor(
    private readonly db: Database,
    jobs: Jobs,
  ) {
    jobs.every('index-orders', MINUTE_MS, async () =>
      (await this.index()) === INDEX_AT_ONCE ? 0 : undefined,
    );
  }

  async filter(
    { tenantId, country }: Caller,
    query: string | undefined,
  ): Promise<Prisma.DeliveryOrderWhereInput> {
    if (query === undefined) return {};
    await this.index(tenantId);
    const holding = (part: string): Prisma.DeliveryOrderWhereInput => ({
      searchText: { contains: part.replace(/[\\%_]/g, '\\$&') },
    });
    return { OR: readingsOf(query, country ?? null).map((parts) => ({ AND: parts.map(holding) })) };
  }

  /** A row is written only if it has not changed or been erased since it was read. */
  private async index(tenantId?: string): Promise<number> {
    const rows = await this.db.deliveryOrder.findMany({
      where: { tenantId, searchText: null },
      select: {
        id: true,
        tenantId: true,
        orderId: true,
        customerName: true,
        customerPhone: true,
        street: true,
      },
      take: INDEX_AT_ONCE,
    });
    for (const [tenant, own] of Map.groupBy(rows, (row) => row.tenantId)) {
      const { country } = await readTenantSettings(this.db, tenant);
      const indexed = own.map((row) => {
        const phone = dialable(row.customerPhone, country);
        return { ...row, phone, text: searchTextOf({ ...row, customerPhoneDialable: phone }) };
      });
      await this.db.$executeRaw`
        UPDATE delivery_orders AS own SET search_text = read.text, customer_phone_dialable = read.phone
        FROM json_to_recordset(${JSON.stringify(indexed)}::json)
          AS read (id uuid, text text, phone text, "customerName" text, "customerPhone" text, street text)
        WHERE own.id = read.id AND search_text IS NULL AND (customer_name, customer_phone, own.street)
          IS NOT DISTINCT FROM ("customerName", "customerPhone", read.street)`;
    }
    return rows.length;
  }
}
