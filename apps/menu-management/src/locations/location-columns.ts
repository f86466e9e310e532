// A list of restaurants, as a spreadsheet has it.
import { handle, timeZone, typedPhone } from '@doorstep/kernel';
import { decimalCell, idCell, textCell } from '@doorstep/tables';
import { z } from 'zod';
import type { Place } from './location-store.js';
import { addressFields, degrees, type LocationChanges, newLocation } from './schemas.js';

export const LOCATION_LAYOUT = {
  columns: z.object({
    id: idCell(handle),
    name: textCell(newLocation.shape.name),
    time_zone: idCell(timeZone),
    phone: idCell(typedPhone).optional(),
    street: textCell(addressFields.shape.street).optional(),
    street_2: textCell(addressFields.shape.street).optional(),
    city: textCell(addressFields.shape.city).optional(),
    region: textCell(addressFields.shape.region).optional(),
    postal_code: idCell(addressFields.shape.postal_code).optional(),
    instructions: textCell(addressFields.shape.instructions).optional(),
    latitude: decimalCell(degrees(90)).optional(),
    longitude: decimalCell(degrees(180)).optional(),
  }),
  aliases: {
    id: ['location id', 'code'],
    name: ['location name'],
    time_zone: ['zone', 'tz'],
  },
  fallbacks: {
    id: ['location code', 'store number', 'store id', 'restaurant guid'],
    name: ['nickname', 'restaurant name', 'store name'],
    phone: ['phone number', 'telephone', 'tel'],
    street: ['street address', 'address line 1', 'address 1', 'address'],
    street_2: ['address line 2', 'address 2'],
    city: ['town', 'locality'],
    region: ['state', 'state code', 'province', 'province code', 'administrative district level 1'],
    postal_code: ['postcode', 'zip', 'zip code'],
    latitude: ['lat'],
    longitude: ['lng', 'lon', 'long'],
  },
  maxRows: 10_000,
};
export type LocationRow = z.output<typeof LOCATION_LAYOUT.columns>;

export function changesIn(row: LocationRow): LocationChanges {
  const { name, time_zone, phone, city, region, postal_code, instructions } = row;
  const street = [row.street, row.street_2].filter(Boolean).join(', ') || undefined;
  const { latitude, longitude } = row;
  const address = { street, city, region, postal_code, instructions, latitude, longitude };
  const hasAddress = Object.values(address).some((value) => value !== undefined);
  return { name, time_zone, phone, address: hasAddress ? address : undefined };
}

export const PLACE_COLUMNS = [
  'name',
  'time_zone',
  'phone',
  'street',
  'city',
  'region',
  'postal_code',
  'instructions',
  'latitude',
  'longitude',
] as const;

export function columnsOf({ address, ...place }: Place): Record<string, string | number | null> {
  const fields: Record<string, string | number | null | undefined> = { ...place, ...address };
  return Object.fromEntries(PLACE_COLUMNS.map((column) => [column, fields[column] ?? null]));
}
