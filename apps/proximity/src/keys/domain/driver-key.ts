// A driver has one device key at a time. Each registration is logged, so a receipt can show whose
// key signed. A key that is rotated still vouches for what it signed offline; a revoked one does not.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import {
  type DevicePublicKey,
  type KeyRecord,
  uncompressedPoint,
  verifyMessage,
} from '@doorstep/receipt';

export interface DriverKey extends DevicePublicKey {
  readonly id: string;
  readonly status: 'active' | 'rotated' | 'revoked';
}

export interface Keyring {
  readonly keys: readonly (DriverKey & { readonly endedAt: Date | null })[];
  readonly isBlocked: boolean;
}

export interface KeyRequest {
  readonly tenantId: string;
  readonly dpId: string;
  readonly key: DevicePublicKey;
  /** When the API key was issued, if it is the driver who asks. */
  readonly driverSince: Date | null;
  readonly now: Date;
  readonly salt: string;
}

export type KeyRefusal =
  | 'driver.blocked'
  | 'driver_key.not_on_curve'
  | 'driver_key.already_registered'
  | 'driver_key.ended'
  | 'driver_key.enrol_again'
  | 'driver_key.not_found'
  | 'driver_key.rotation_unsigned';

/** The record to log, or null if the driver already has this very key. */
type Registration = Decision<KeyRecord | null, KeyRefusal>;

export function activeKey({ keys }: Keyring): DriverKey | undefined {
  return keys.find(({ status }) => status === 'active');
}

export function registerKey(keyring: Keyring, request: KeyRequest): Registration {
  const admitted = acceptKey(keyring, request);
  if (!admitted.accepted || admitted.value === null) return admitted;
  if (activeKey(keyring)) return refuse('driver_key.already_registered', { dp_id: request.dpId });
  // Whoever stole the phone has its API key too.
  const { driverSince } = request;
  const isStale = keyring.keys.some(
    ({ status, endedAt }) =>
      status === 'revoked' && endedAt && driverSince && driverSince <= endedAt,
  );
  return isStale ? refuse('driver_key.enrol_again') : admitted;
}

export function rotationMessage(dpId: string, publicKey: string): string {
  return `doorstep.rotate:${dpId}:${publicKey}`;
}

/** A driver shows that they hold the old key. An operator need not. */
export function rotateKey(
  keyring: Keyring,
  request: KeyRequest,
  signature: string | null,
): Registration {
  const [admitted, old] = [acceptKey(keyring, request), activeKey(keyring)];
  if (!admitted.accepted || admitted.value === null) return admitted;
  if (!old) return refuse('driver_key.not_found', { dp_id: request.dpId });
  const message = rotationMessage(request.dpId, request.key.publicKey);
  if (request.driverSince && !verifyMessage(message, signature ?? '', old)) {
    return refuse('driver_key.rotation_unsigned', { message });
  }
  return admitted;
}

function acceptKey(keyring: Keyring, request: KeyRequest): Registration {
  const { key, dpId } = request;
  const point = uncompressedPoint(key);
  if (point === null) return refuse('driver_key.not_on_curve', { curve: key.curve });
  if (keyring.isBlocked) return refuse('driver.blocked', { dp_id: dpId });
  const same = keyring.keys.find(
    (each) => each.curve === key.curve && uncompressedPoint(each) === point,
  );
  if (same)
    return same.status === 'active'
      ? accept(null)
      : refuse('driver_key.ended', { status: same.status });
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
