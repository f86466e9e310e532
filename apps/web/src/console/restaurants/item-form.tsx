import { ALLERGENS, DIETARY_TAGS } from '@doorstep/kernel';
import type { RowOf } from '@doorstep/sdk';
import { NativeSelect, SimpleGrid, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { allChoices } from '../parts/all-choices.js';
import { Checkboxes } from '../parts/checkboxes.js';
import type { FormValues } from '../parts/form-values.js';
import { optionsOf } from '../parts/formatting.js';

export type Item = RowOf<'GET /menu/items'>;

export const CATEGORIES = allChoices<Item['category']>()([
  'appetizer',
  'entree',
  'side',
  'dessert',
  'beverage',
  'special',
]);

interface Description extends Pick<Item, 'name' | 'description' | 'category' | 'recipe'> {
  allergens: (typeof ALLERGENS)[number][];
  dietary_tags: (typeof DIETARY_TAGS)[number][];
}

export function descriptionOf(form: FormValues): Description {
  return {
    name: form.text('name'),
    description: form.text('description'),
    category: form.choice('category', CATEGORIES),
    allergens: form.choices('allergens', ALLERGENS),
    dietary_tags: form.choices('diets', DIETARY_TAGS),
    recipe: {
      ingredients: form.list('ingredients', '\n'),
      instructions: form.text('instructions'),
    },
  };
}

export function changesOf(form: FormValues): Partial<Description> {
  const changes = form.changes(descriptionOf);
  if (!changes.recipe) return changes;
  return { ...changes, recipe: form.changes((each) => descriptionOf(each).recipe) };
}

export function pricingOf(form: FormValues): { base_price: string; cost_to_make: string } {
  return { base_price: form.amount('price'), cost_to_make: form.amount('cost') };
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
      <Checkboxes name="allergens" options={ALLERGENS} ticked={item?.allergens} />
      <Checkboxes name="diets" options={DIETARY_TAGS} ticked={item?.dietary_tags} />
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
