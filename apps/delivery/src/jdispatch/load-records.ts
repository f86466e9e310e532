import { CODES } from '@doorstep/jdispatch';
import { addressBookChanged, driverChanged } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { enrol } from '../drivers/drivers.js';
import type { Customer } from '../generated/client.js';
import { OPEN_STATUSES } from '../orders/domain/delivery-order.js';
import { findCustomers, isSameAddress, keyOf } from './address-book.js';
import type { CustomerEntry, DriverEntry } from './entries.js';

const { conditionFailed, wrongStructure } = CODES;

export async function loadDrivers(
  change: Change<Db>,
  entries: readonly DriverEntry[],
): Promise<string> {
  const [{ db, emit }, { tenantId }, now] = [change, change.origin, new Date()];
  for (const { at, status, id, name } of entries) {
    const where = { tenantId, id, removedAt: null };
    const driver = await db.driver.findFirst({ where });
    if (!driver) {
      if (status !== 'A') throw at.failure(conditionFailed, 'DriverID', 'is not known');
      if (name === null) throw at.failure(wrongStructure, 'DriverName', 'is required');
      await enrol(change, { id, name });
    } else if (status === 'D') {
      const open = await db.deliveryOrder.count({
        where: { tenantId, driverId: id, status: { in: [...OPEN_STATUSES] } },
      });
      if (open > 0)
        throw at.failure(conditionFailed, 'DriverID', 'has open deliveries. Pull them back first');
      await db.driver.updateMany({ where, data: { removedAt: now } });
      emit(driverChanged.of({ driver_id: id, change: 'removed' }, now));
    } else if (name !== null && name !== driver.name) {
      await db.driver.updateMany({ where, data: { name } });
      emit(driverChanged.of({ driver_id: id, change: 'renamed' }, now));
    }
  }
  return `Drivers loaded: ${entries.length}.`;
}

/** The entries are played in order over the book in memory, and the outcome is written at once. */
export async function loadCustomers(
  change: Change<Db>,
  entries: readonly CustomerEntry[],
): Promise<string> {
  const [{ db, emit }, { tenantId }] = [change, change.origin];
  const book = await findCustomers(change, entries);
  for (const entry of entries) {
    const { at, status } = entry;
    const before = book.get(keyOf(entry));
    if (!before && status !== 'A')
      throw at.failure(conditionFailed, 'CustomerID', `is not known at branch ${entry.branchId}`);
    if (!before && entry.name === null)
      throw at.failure(wrongStructure, 'CustomerName', 'is required');
    if (status === 'D') book.delete(keyOf(entry));
    else book.set(keyOf(entry), { tenantId, ...merged(before, entry) });
  }
  for (const [branchId, own] of Map.groupBy(entries, (entry) => entry.branchId)) {
    const ids = [...new Set(own.map(({ id }) => id))];
    const data = ids.flatMap((id) => book.get(keyOf({ branchId, id })) ?? []);
    await db.customer.deleteMany({ where: { tenantId, branchId, id: { in: ids } } });
    await db.customer.createMany({ data });
    emit(
      addressBookChanged.of(
        { branch_id: branchId, saved: data.length, deleted: ids.length - data.length },
        new Date(),
      ),
    );
  }
  return `Customers loaded: ${entries.length}.`;
}

function merged(before: Customer | undefined, entry: CustomerEntry): Omit<Customer, 'tenantId'> {
  const [street, city] = [
    entry.street ?? before?.street ?? null,
    entry.city ?? before?.city ?? null,
  ];
  const unmoved = before && isSameAddress(before, { street, city }) ? before : null;
  return {
    branchId: entry.branchId,
    id: entry.id,
    name: entry.name ?? before?.name ?? null,
    phone: entry.phone ?? before?.phone ?? null,
    street,
    city,
    region: entry.region ?? before?.region ?? null,
    country: entry.country ?? before?.country ?? null,
    postalCode: entry.postalCode ?? unmoved?.postalCode ?? null,
    latitude: unmoved?.latitude ?? null,
    longitude: unmoved?.longitude ?? null,
  };
}
