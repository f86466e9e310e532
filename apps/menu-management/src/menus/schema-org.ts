import type * as Schema from 'schema-dts';
import { type MenuItem, type MenuView, sectionsOf } from './schemas.js';

const DIETS: Readonly<Record<string, Schema.RestrictedDiet>> = {
  dairy_free: 'https://schema.org/LowLactoseDiet',
  gluten_free: 'https://schema.org/GlutenFreeDiet',
  halal: 'https://schema.org/HalalDiet',
  kosher: 'https://schema.org/KosherDiet',
  low_calorie: 'https://schema.org/LowCalorieDiet',
  low_fat: 'https://schema.org/LowFatDiet',
  low_salt: 'https://schema.org/LowSaltDiet',
  vegan: 'https://schema.org/VeganDiet',
  vegetarian: 'https://schema.org/VegetarianDiet',
};

function menuItemOf(item: MenuItem, priceCurrency: string): Schema.MenuItem {
  const availability = item.sold_out_until
    ? 'https://schema.org/SoldOut'
    : 'https://schema.org/InStock';
  const diets = item.dietary_tags.flatMap((tag) => DIETS[tag] ?? []);
  const addOns = item.modifier_groups.map(({ name, options }): Schema.MenuSection => ({
    '@type': 'MenuSection',
    name,
    hasMenuItem: options.map((option) => ({
      '@type': 'MenuItem',
      name: option.name,
      offers: { '@type': 'Offer', price: option.price, priceCurrency },
    })),
  }));
  return {
    '@type': 'MenuItem',
    identifier: item.id,
    name: item.name,
    description: item.description,
    offers: { '@type': 'Offer', price: item.price, priceCurrency, availability },
    ...(diets.length > 0 && { suitableForDiet: diets }),
    ...(addOns.length > 0 && { menuAddOn: addOns }),
  };
}

export function schemaOrgMenu(locationName: string, menu: MenuView): string {
  const document: Schema.WithContext<Schema.Menu> = {
    '@context': 'https://schema.org',
    '@type': 'Menu',
    name: locationName,
    hasMenuSection: sectionsOf(menu).map(({ heading, items }) => ({
      '@type': 'MenuSection',
      name: heading,
      hasMenuItem: items.map((item) => menuItemOf(item, menu.currency)),
    })),
  };
  // It is made to be pasted into a script element, which a "</script>" in a name would end.
  return JSON.stringify(document).replaceAll('<', '\\u003c');
}
