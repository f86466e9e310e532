import { handle } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';

export const outdatedQuery = pageQuery(handle);
export type OutdatedQuery = z.output<typeof outdatedQuery>;

export const outdatedMenu = z.object({
  location_id: z.string(),
  location_name: z.string(),
  release_id: z.guid().nullable().describe('The release in force there'),
  items: z.array(
    z.object({
      item_id: z.guid(),
      name: z.string(),
      missing_allergens: z
        .array(z.string())
        .describe('The item has them, and the menu does not say so'),
    }),
  ),
});
export type OutdatedMenu = z.output<typeof outdatedMenu>;

export const correction = z.object({ items: z.int().describe('How many gained an allergen') });
export type Correction = z.output<typeof correction>;
