import { handle, instant, money, moneyText, text, timestamp, timeZone } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { textCell } from '@doorstep/tables';
import { z } from 'zod';
import { ownId } from '../releases/schemas.js';

export const newLocation = z.object({ id: handle, name: text(200), time_zone: timeZone });
export type NewLocation = z.output<typeof newLocation>;

export const locationChanges = newLocation.omit({ id: true }).partial();
export type LocationChanges = z.output<typeof locationChanges>;

export const LOCATION_LAYOUT = {
  columns: z.object({
    id: textCell(handle),
    name: textCell(newLocation.shape.name),
    time_zone: textCell(timeZone),
  }),
  aliases: { id: ['location id', 'code'], name: ['location name'], time_zone: ['zone', 'tz'] },
  maxRows: 10_000,
};

export const locationQuery = pageQuery(handle).extend({
  behind: z.stringbool().optional().describe('Only those that are, or are not, behind'),
});
export type LocationQuery = z.output<typeof locationQuery>;

export const locationView = z.object({
  id: z.string(),
  name: z.string(),
  time_zone: z.string(),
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
