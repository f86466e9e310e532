import {
  clearable,
  freeText,
  typedPhone,
  handle,
  instant,
  money,
  moneyText,
  text,
  timestamp,
  timeZone,
} from '@doorstep/kernel';
import { locationContact } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { ownId } from '../releases/schemas.js';

export const degrees = (limit: number): z.ZodNumber => z.number().min(-limit).max(limit);

export const addressFields = z.object({
  street: text(200),
  city: text(100),
  region: clearable(freeText(100)),
  postal_code: clearable(freeText(20)),
  instructions: clearable(freeText(500)).describe('For the driver who collects'),
  latitude: degrees(90).nullish().describe('0,0 means that there are no coordinates'),
  longitude: degrees(180).nullish(),
});
const goTogether = (address: { latitude?: unknown; longitude?: unknown }): boolean =>
  typeof address.latitude === typeof address.longitude;
const TOGETHER = { path: ['latitude'], error: 'and longitude go together' };

export const newLocation = z.object({
  id: handle,
  name: text(200),
  time_zone: timeZone,
  phone: clearable(typedPhone),
  address: addressFields.refine(goTogether, TOGETHER).nullish(),
});
export type NewLocation = z.output<typeof newLocation>;

export const locationChanges = newLocation
  .omit({ id: true })
  .extend({ address: addressFields.partial().refine(goTogether, TOGETHER).nullable() })
  .partial();
export type LocationChanges = z.output<typeof locationChanges>;

export const locationQuery = pageQuery(handle).extend({
  behind: z.stringbool().optional().describe('Only those that are, or are not, behind'),
  search: text(200).optional().describe('Part of an id or a name, with or without its accents'),
});
export type LocationQuery = z.output<typeof locationQuery>;

export const locationView = z.object({
  id: z.string(),
  name: z.string(),
  time_zone: z.string(),
  ...locationContact.shape,
  release_id: z.guid().nullable().describe('The release in force there'),
  acknowledged_release_id: z.guid().nullable(),
  acknowledged_at: timestamp.nullable(),
  behind: z.boolean().describe('It has yet to acknowledge the release in force'),
});
export type LocationView = z.output<typeof locationView>;

export const rolloutView = z.object({ locations: z.int(), behind: z.int() });
export type RolloutView = z.output<typeof rolloutView>;

export const acknowledgement = z.object({
  release_id: ownId.nullable().describe('Null for no menu, once the first release is rolled back'),
});
export type Acknowledgement = z.output<typeof acknowledgement>;

export const override = z
  .object({ price: money.nullable().default(null), excluded: z.boolean().default(false) })
  .refine(({ price, excluded }) => price !== null || excluded, {
    path: ['price'],
    error: 'is required, unless excluded is true',
  });
export type Override = z.output<typeof override>;

export const soldOut = z.object({ until: instant });
export type SoldOut = z.output<typeof soldOut>;

export const adjustmentsView = z.object({
  overrides: z.array(
    z.object({ item_id: z.guid(), price: moneyText.nullable(), excluded: z.boolean() }),
  ),
  sold_out: z.array(z.object({ item_id: z.guid(), until: timestamp })),
});
export type AdjustmentsView = z.output<typeof adjustmentsView>;
