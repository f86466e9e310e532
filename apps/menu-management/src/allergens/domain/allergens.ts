import type { ItemDetails } from '@doorstep/messages';

type Labelled = Pick<ItemDetails, 'allergens' | 'dietary_tags'>;

const SEAFOOD = ['crustaceans', 'fish', 'molluscs', 'shellfish'];

/** The allergens that make each dietary tag untrue. */
const RULED_OUT: Readonly<Record<string, readonly string[]>> = {
  dairy_free: ['milk'],
  gluten_free: ['gluten', 'wheat'],
  nut_free: ['peanuts', 'tree_nuts'],
  vegan: [...SEAFOOD, 'eggs', 'milk'],
  vegetarian: SEAFOOD,
};

export function missingFrom(dish: Labelled, known: readonly string[]): string[] {
  return known.filter((allergen) => !dish.allergens.includes(allergen));
}

/** The dish with every known allergen, and with no tag that one of the new ones contradicts. */
export function withAllergens<Dish extends Labelled>(dish: Dish, known: readonly string[]): Dish {
  const missing = missingFrom(dish, known);
  const isStillTrue = (tag: string): boolean =>
    !missing.some((allergen) => RULED_OUT[tag]?.includes(allergen));
  return {
    ...dish,
    allergens: [...dish.allergens, ...missing].sort(),
    dietary_tags: dish.dietary_tags.filter(isStillTrue),
  };
}
