import {
  ALLERGENS,
  clearable,
  comparable,
  emptiable,
  DIETARY_TAGS,
  formatMoney,
  freeText,
  handle,
  money,
  moneyText,
  openingHours,
  text,
  timestamp,
} from '@doorstep/kernel';
import { itemDetails, menuCategory } from '@doorstep/messages';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { calendarDate } from '../calendar.js';
import { type Item, lifecycleOf, marginPercent, type Price, priceOn } from './domain/item.js';

export const allergen = z.enum(ALLERGENS);
export const dietaryTag = z.enum(DIETARY_TAGS);

const setOf = (member: z.ZodType<string>, max: number): z.ZodType<string[]> =>
  z
    .array(member)
    .max(max)
    .transform((members) => [...new Set(members)].sort());

const namesDiffer = (named: readonly { name: string }[]): boolean =>
  new Set(named.map(({ name }) => comparable(name))).size === named.length;

const modifierGroup = z
  .object({
    name: text(100),
    min: z.int().min(0).default(0),
    max: z.int().min(1),
    options: z
      .array(z.object({ name: text(100), price: money.transform(formatMoney).default('0.00') }))
      .min(1)
      .max(30)
      .refine(namesDiffer, 'must not repeat a name'),
  })
  .refine(({ min, max }) => min <= max, { path: ['min'], error: 'must not be more than max' })
  .refine(({ max, options }) => max <= options.length, {
    path: ['max'],
    error: 'must not be more than the number of options',
  });

const seasonDay = z.string().refine(
  // 2000 was a leap year, so 02-29 passes.
  (day) => calendarDate.safeParse(day.length === 5 ? `2000-${day}` : day).success,
  'must be a day of every year, such as 06-01, or a date, such as 2027-06-01',
);
const season = z
  .object({ from: seasonDay, to: seasonDay })
  .refine(({ from, to }) => from.length === to.length, 'must have a year in both days or neither')
  .refine(({ from, to }) => from.length === 5 || from <= to, 'must not end before it begins');

export const duration = z.iso
  .duration({ error: 'must be an ISO 8601 duration, such as PT15M' })
  .max(32);

export const recipe = z
  .object({
    instructions: freeText(5000),
    ingredients: z.array(text(200)).max(200),
    prep_time: duration,
    cook_time: duration,
    servings: z.int().min(1).max(10_000),
  })
  .partial();

const pricing = z.object({ base_price: money, cost_to_make: money });

const editable = z.object({
  name: text(200),
  description: freeText(1000),
  category: menuCategory,
  recipe,
  allergens: setOf(allergen, 50),
  dietary_tags: setOf(dietaryTag, 50),
  modifier_groups: z.array(modifierGroup).max(20).refine(namesDiffer, 'must not repeat a name'),
  hours: z
    .array(openingHours)
    .max(28)
    .nullable()
    .transform((hours) => hours ?? []),
  season: season.nullable(),
  location_ids: setOf(handle, 1000)
    .refine((ids) => ids.length > 0, 'must name a location, or be null for every location')
    .nullable(),
});

export const newItem = editable
  .partial()
  .extend({ name: editable.shape.name, category: menuCategory, pricing });
export type NewItem = z.output<typeof newItem>;

export const itemChanges = editable
  .extend({
    description: emptiable(editable.shape.description, ''),
    recipe: z
      .object({
        instructions: recipe.shape.instructions.nullable(),
        ingredients: recipe.shape.ingredients.nullable(),
        prep_time: clearable(duration),
        cook_time: clearable(duration),
        servings: recipe.shape.servings.nullable(),
      })
      .partial()
      .nullable(),
    // A client that writes null for what it left alone must not wipe these.
    allergens: editable.shape.allergens.nullable(),
    dietary_tags: emptiable(editable.shape.dietary_tags, []),
    modifier_groups: emptiable(editable.shape.modifier_groups, []),
  })
  .partial()
  .extend({
    pricing: z.never({ error: 'is set with POST /menu/items/:id/price' }).optional(),
  });
export type ItemChanges = Omit<z.output<typeof itemChanges>, 'pricing'>;

export const newPrice = z.object({ pricing, effective_date: calendarDate });
export type NewPrice = z.output<typeof newPrice>;

export const withReason = z.object({ reason: text(500) });
export type WithReason = z.output<typeof withReason>;

const lifecycle = z.enum(['draft', 'active', 'seasonal', 'retired']);

export const itemQuery = pageQuery(z.guid()).extend({
  category: menuCategory.optional(),
  lifecycle: lifecycle.optional(),
  search: text(200).optional().describe('Part of a name, with or without its accents'),
});
export type ItemQuery = z.output<typeof itemQuery>;

const pricingView = z.object({
  base_price: moneyText,
  cost_to_make: moneyText,
  margin_percent: z.number().nullable(),
});

export const itemView = z.object({
  id: z.guid(),
  ...itemDetails.shape,
  lifecycle,
  recipe,
  pricing: pricingView.describe("Today's"),
  price_history: z.array(
    pricingView.extend({ effective_date: z.iso.date().nullable(), recorded_at: timestamp }),
  ),
  retired_reason: z.string().nullable(),
  created_at: timestamp,
  updated_at: timestamp,
});
export type ItemView = z.output<typeof itemView>;

function viewPrice(price: Price): z.output<typeof pricingView> {
  return {
    base_price: formatMoney(price.price),
    cost_to_make: formatMoney(price.cost),
    margin_percent: marginPercent(price),
  };
}

export function viewItem(item: Item, today: string): ItemView {
  return {
    id: item.id,
    ...item.details,
    lifecycle: lifecycleOf(item),
    recipe: item.recipe,
    pricing: viewPrice(priceOn(item, today)),
    price_history: item.prices.map((price) => ({
      ...viewPrice(price),
      effective_date: price.effectiveDate,
      recorded_at: price.recordedAt.toISOString(),
    })),
    retired_reason: item.retiredReason,
    created_at: item.createdAt.toISOString(),
    updated_at: item.updatedAt.toISOString(),
  };
}
