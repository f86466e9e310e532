// The events that put a record in the log. Each has its record's id as its own, so that a consumer
// which had it the first time drops it when it is announced again.
import {
  customerKeyChanged,
  driverKeyRegistered,
  type Fact,
  proofVerified,
} from '@doorstep/messages';
import {
  type CustomerKeyRecord,
  customerKeyRecord,
  hexHashOfRecord,
  hexHashOfStoredRecord,
  type KeyRecord,
  keyRecord,
  type ProofRecord,
  proofRecord,
} from '@doorstep/receipt';
import type { StoredRecord } from './unanchored-records.js';

/** `json` is the record's RFC 8785 form. */
export function proofAnnouncement(
  record: ProofRecord,
  json: string,
  deliveryOrderId: string | null,
): Fact {
  const payload = {
    proof_event_id: record.event_id,
    session_id: record.session_id,
    order_id: record.order_id,
    ...(deliveryOrderId && { delivery_order_id: deliveryOrderId }),
    customer_id: record.customer_id,
    dp_id: record.dp_id,
    signed_at: new Date(record.timestamp.toUpperCase()).toISOString(),
    received_at: record.backend_received_at,
    offline: record.assurance.challenge === 'offline',
    record_hash: hexHashOfStoredRecord(json),
  };
  return { ...proofVerified.of(payload, new Date(payload.received_at)), id: record.event_id };
}

export function driverKeyAnnouncement(id: string, record: KeyRecord): Fact {
  const { dp_id, public_key, curve } = record;
  const payload = { dp_id, public_key, curve, record_hash: hexHashOfRecord(record) };
  return { ...driverKeyRegistered.of(payload, new Date(record.registered_at)), id };
}

export function customerKeyAnnouncement(id: string, record: CustomerKeyRecord, at: Date): Fact {
  const about = { customer_key_id: id, customer_id: record.customer_id };
  const payload = { ...about, change: 'registered', record_hash: hexHashOfRecord(record) } as const;
  return { ...customerKeyChanged.of(payload, at), id };
}

export function announcementOf({
  id,
  kind,
  record,
  recordedAt,
  deliveryOrderId,
}: StoredRecord): Fact {
  const parsed: unknown = JSON.parse(record);
  switch (kind) {
    case 'proof':
      return proofAnnouncement(proofRecord.parse(parsed), record, deliveryOrderId);
    case 'driver_key':
      return driverKeyAnnouncement(id, keyRecord.parse(parsed));
    case 'customer_key':
      return customerKeyAnnouncement(id, customerKeyRecord.parse(parsed), recordedAt);
  }
}
