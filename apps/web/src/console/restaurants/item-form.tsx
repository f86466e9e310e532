import type { RowOf } from '@doorstep/sdk';
import { Checkbox, Fieldset, NativeSelect, SimpleGrid, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Entries } from '../parts/entries.js';
import { optionsOf, words } from '../parts/words.js';

export type Item = RowOf<'GET /menu/items'>;

export const CATEGORIES = [
  'appetizer',
  'entree',
  'side',
  'dessert',
  'beverage',
  'special',
] as const;
const ALLERGENS = [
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
const DIETS = [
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

interface Description extends Pick<Item, 'name' | 'description' | 'category' | 'recipe'> {
  allergens: (typeof ALLERGENS)[number][];
  dietary_tags: (typeof DIETS)[number][];
}

export function descriptionOf(form: Entries, item?: Item): Description {
  return {
    name: form.text('name'),
    description: form.text('description'),
    category: form.choice('category', CATEGORIES),
    allergens: form.choices('allergens', ALLERGENS),
    dietary_tags: form.choices('diets', DIETS),
    recipe: {
      ...item?.recipe,
      ingredients: form.list('ingredients', '\n'),
      instructions: form.optional('instructions'),
    },
  };
}

export function pricingOf(form: Entries): { base_price: string; cost_to_make: string } {
  return { base_price: form.text('price'), cost_to_make: form.text('cost') };
}

export function ItemFields({ item }: { item?: Item }): ReactNode {
  return (
    <>
      <SimpleGrid cols={2}>
        <TextInput name="name" label="Name" required defaultValue={item?.name} data-autofocus />
        <NativeSelect
          name="category"
          label="Category"
          data={optionsOf(CATEGORIES)}
          defaultValue={item?.category}
        />
      </SimpleGrid>
      <TextInput name="description" label="Description" defaultValue={item?.description ?? ''} />
      <Ticks name="allergens" options={ALLERGENS} ticked={item?.allergens} />
      <Ticks name="diets" options={DIETS} ticked={item?.dietary_tags} />
      <SimpleGrid cols={2}>
        <Textarea
          name="ingredients"
          label="Ingredients, one a line"
          rows={3}
          defaultValue={item?.recipe.ingredients?.join('\n')}
        />
        <Textarea
          name="instructions"
          label="Method"
          rows={3}
          defaultValue={item?.recipe.instructions}
        />
      </SimpleGrid>
    </>
  );
}

export function PriceFields({ item }: { item?: Item }): ReactNode {
  return (
    <SimpleGrid cols={2}>
      <TextInput
        name="price"
        label="Price"
        inputMode="decimal"
        required
        defaultValue={item?.pricing.base_price}
      />
      <TextInput
        name="cost"
        label="Cost to make"
        inputMode="decimal"
        required
        defaultValue={item?.pricing.cost_to_make}
      />
    </SimpleGrid>
  );
}

function Ticks(props: { name: string; options: readonly string[]; ticked?: string[] }): ReactNode {
  return (
    <Fieldset legend={words(props.name)}>
      <SimpleGrid cols={{ base: 2, xs: 4 }} spacing="xs">
        {props.options.map((option) => (
          <Checkbox
            key={option}
            name={props.name}
            value={option}
            label={words(option)}
            defaultChecked={props.ticked?.includes(option)}
          />
        ))}
      </SimpleGrid>
    </Fieldset>
  );
}
