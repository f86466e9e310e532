import type { Position } from '@doorstep/kernel';
import type { LocationAddress } from '@doorstep/messages';

/** Where an order is collected. Stored and shown as it is. */
export type Restaurant = Readonly<{
  name: string;
  phone: string | null;
  phone_dialable: string | null;
  address: LocationAddress | null;
}>;

export function positionOf(
  place: { latitude?: number | null; longitude?: number | null } | null | undefined,
): Position | null {
  const { latitude, longitude } = place ?? {};
  return latitude == null || longitude == null ? null : { latitude, longitude };
}
