import { accept, comparable, type Decision, isNullIsland, refuse } from '@doorstep/kernel';
import type { LocationAddress } from '@doorstep/messages';

export type AddressChanges = {
  readonly [Field in keyof LocationAddress]?: LocationAddress[Field] | undefined;
};

export type PlaceRefusal = 'location.address_incomplete';

/**
 * An address after a change, in which a field that is absent changes nothing. The exception is
 * the coordinates, which do not follow a restaurant to another street or city.
 */
export function addressAfter(
  before: LocationAddress | null,
  changes: AddressChanges | null | undefined,
): Decision<LocationAddress | null, PlaceRefusal> {
  if (!changes) return accept(changes === null ? null : before);
  const { street = before?.street, city = before?.city } = changes;
  if (street === undefined || city === undefined) return refuse('location.address_incomplete');
  const hasStayed =
    before !== null &&
    comparable(before.street) === comparable(street) &&
    comparable(before.city) === comparable(city);
  const {
    region = before?.region ?? null,
    postal_code = before?.postal_code ?? null,
    instructions = before?.instructions ?? null,
    latitude = hasStayed ? before.latitude : null,
    longitude = hasStayed ? before.longitude : null,
  } = changes;
  const isPlaced =
    latitude !== null && longitude !== null && !isNullIsland({ latitude, longitude });
  const position = isPlaced ? { latitude, longitude } : { latitude: null, longitude: null };
  return accept({ street, city, region, postal_code, instructions, ...position });
}
