// A driver registers one device key. The registration is logged, so a receipt can show whose key
// signed.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import { type DevicePublicKey, type KeyRecord, uncompressedPoint } from '@doorstep/receipt';

export interface DriverKey extends DevicePublicKey {
  readonly id: string;
}

export type KeyRefusal = 'driver_key.not_on_curve' | 'driver_key.already_registered';

/** Gives the record to log, or null if the driver already has this very key. */
export function registerKey(
  existing: DevicePublicKey | null,
  request: { tenantId: string; dpId: string; key: DevicePublicKey; now: Date; salt: string },
): Decision<KeyRecord | null, KeyRefusal> {
  const { key, dpId } = request;
  const point = uncompressedPoint(key);
  if (point === null) return refuse('driver_key.not_on_curve', { curve: key.curve });
  if (existing) {
    const same = existing.curve === key.curve && uncompressedPoint(existing) === point;
    return same ? accept(null) : refuse('driver_key.already_registered', { dp_id: dpId });
  }
  return accept({
    record_type: 'key_registration',
    tenant_id: request.tenantId,
    dp_id: dpId,
    public_key: key.publicKey,
    curve: key.curve,
    registered_at: request.now.toISOString(),
    salt: request.salt,
  });
}
