// The lists are closed, so that a misspelt allergen is refused and not lost on a guest's filter.

export const ALLERGENS = [
  'celery',
  'crustaceans',
  'eggs',
  'fish',
  'gluten',
  'lupin',
  'milk',
  'molluscs',
  'mustard',
  'peanuts',
  'sesame',
  'shellfish',
  'soy',
  'sulphites',
  'tree_nuts',
  'wheat',
] as const;

export const DIETARY_TAGS = [
  'dairy_free',
  'gluten_free',
  'halal',
  'kosher',
  'low_calorie',
  'low_fat',
  'low_salt',
  'nut_free',
  'spicy',
  'vegan',
  'vegetarian',
] as const;
