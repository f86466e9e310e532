import type { Place } from '@doorstep/dispatch';
import { comparable, dialable, found } from '@doorstep/kernel';
import { addressBookChanged } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Customer } from '../generated/client.js';
import { withoutNullIsland } from '../orders/domain/details.js';
import { customerView, type CustomerView } from './schemas.js';

type Key = Pick<Customer, 'branchId' | 'id'>;

export const keyOf = ({ branchId, id }: Key): string => `${branchId}/${id}`;

type Address = Pick<Customer, 'street' | 'city'>;

export function isSameAddress(a: Address, b: Address): boolean {
  return (['street', 'city'] as const).every(
    (part) => comparable(a[part] ?? '') === comparable(b[part] ?? ''),
  );
}

/** The customer's own, if it is written as a code that their phone fits, or else the tenant's. */
export function countryOf({ country, phone }: Customer, tenants: string | null): string | null {
  return dialable(phone, country) === null ? tenants : country;
}

/** One change to a tenant's seller data at a time, so that what it has checked stays true. */
export async function lockSellerData({ db, origin }: Change<Db>): Promise<void> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`seller:${origin.tenantId}`}, 0))`;
}

export async function findCustomers(
  { db, origin: { tenantId } }: Change<Db>,
  keys: readonly Key[],
): Promise<Map<string, Customer>> {
  const customers = new Map<string, Customer>();
  for (const [branchId, own] of Map.groupBy(keys, (key) => key.branchId)) {
    const ids = [...new Set(own.map(({ id }) => id))];
    const rows = await db.customer.findMany({ where: { tenantId, branchId, id: { in: ids } } });
    for (const row of rows) customers.set(keyOf(row), row);
  }
  return customers;
}

function view(row: Customer, { country }: Caller): CustomerView {
  return customerView.parse({
    ...row,
    branch_id: row.branchId,
    postal_code: row.postalCode,
    phone_dialable: dialable(row.phone, countryOf(row, country ?? null)),
  });
}

@Injectable()
export class AddressBook {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  async list(
    caller: Caller,
    branchId: string,
    { limit, cursor }: PageRequest,
  ): Promise<Page<CustomerView>> {
    const rows = await this.db.customer.findMany({
      where: { tenantId: caller.tenantId, branchId, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: (row) => view(row, caller), position: (row) => row.id });
  }

  /** jDispatch carries no coordinates, and a run cannot be put in order without them. */
  locate(caller: Caller, key: Key, place: Place): Promise<CustomerView> {
    return this.writes.commit(caller, async (change) => {
      await lockSellerData(change);
      const where = { tenantId: caller.tenantId, ...key };
      const [row] = await change.db.customer.updateManyAndReturn({
        where,
        data: withoutNullIsland(place),
      });
      change.emit(
        addressBookChanged.of({ branch_id: key.branchId, saved: 1, deleted: 0 }, new Date()),
      );
      return view(found(row, 'customer.not_found'), caller);
    });
  }
}
