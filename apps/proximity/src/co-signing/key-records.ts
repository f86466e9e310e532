// A customer's key is logged as a salted record, so that the chain shows since when it has existed.
import { found, randomHex } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import { canonicalJson, type CustomerKeyRecord, customerKeyRecord } from '@doorstep/receipt';
import type { Db } from '../database.js';
import type { CustomerKey } from '../generated/client.js';
import { customerKeyAnnouncement } from '../receipt-checks/announcements.js';

export function storedRecordOf({ record }: CustomerKey): CustomerKeyRecord | null {
  return record === null ? null : customerKeyRecord.parse(JSON.parse(record));
}

/** Gives a key its record and announces it. If another request came first, its record stands. */
export async function logKey(
  { db, emit }: Change<Db>,
  key: CustomerKey,
  now: Date,
): Promise<CustomerKeyRecord> {
  const { id, customerId: customer_id } = key;
  const record = customerKeyRecord.parse({
    record_type: 'customer_key_registration',
    tenant_id: key.tenantId,
    customer_id,
    kind: key.kind,
    public_key: key.publicKey,
    curve: key.curve,
    ...(key.kind === 'passkey' && { rp_id: key.rpId }),
    registered_at: key.registeredAt.toISOString(),
    salt: randomHex(16),
  });
  const { count } = await db.customerKey.updateMany({
    where: { id, record: null },
    data: { record: canonicalJson(record) },
  });
  if (count === 0) {
    const current = await db.customerKey.findUnique({ where: { id } });
    return found(current && storedRecordOf(current), 'customer_key.not_found');
  }
  emit(customerKeyAnnouncement(id, record, now));
  return record;
}
