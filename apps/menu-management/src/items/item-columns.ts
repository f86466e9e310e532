// A chef's spreadsheet, and the words that are found in one.
import { freeText, searchable, text } from '@doorstep/kernel';
import { menuCategory } from '@doorstep/messages';
import { BadCell, cell, checked, moneyCell, textCell, wholeNumberCell } from '@doorstep/tables';
import { z } from 'zod';
import { MAX_MENU_ITEMS } from '../releases/domain/release.js';
import { allergen, dietaryTag, duration, recipe } from './schemas.js';

export const itemName = text(200);

const OTHER_WORDS = new Map([
  ['starter', 'appetizer'],
  ['appetiser', 'appetizer'],
  ['main', 'entree'],
  ['main_course', 'entree'],
  ['main_dishe', 'entree'],
  ['side_dish', 'side'],
  ['side_dishe', 'side'],
  ['drink', 'beverage'],
  ['dairy', 'milk'],
  ['soya', 'soy'],
  ['sulfite', 'sulphites'],
  ['mollusk', 'molluscs'],
]);

/** `Entrées`, `MAINS` and `entree` are one word. */
export function wordFor<Word extends string>(
  words: readonly Word[],
  written: string,
): Word | undefined {
  const singular = (word: string): string => word.replace(/s$/, '');
  const key = singular(searchable(written).replace(/[\s-]+/g, '_'));
  return words.find((each) => singular(each) === key || each === OTHER_WORDS.get(key));
}

function oneOf<Word extends string>(words: readonly Word[], written: string): Word {
  const word = wordFor(words, written);
  if (word !== undefined) return word;
  const shown = JSON.stringify(written.slice(0, 40).toWellFormed());
  throw new BadCell(`has ${shown}, which is not one of ${words.join(', ')}`);
}

function split(list: string, separators: RegExp): string[] {
  return list
    .split(separators)
    .map((part) => part.trim())
    .filter(Boolean);
}

function wordsOf(words: readonly string[], list: string): string[] {
  if (/^(none|-)$/.test(searchable(list))) return [];
  return [...new Set(split(list, /[,;|\n，；、]/).map((word) => oneOf(words, word)))].sort();
}

/** Commas part ingredients only where nothing stronger does, and never inside "0,5 l". */
function ingredientsOf(list: string): string[] | undefined {
  const separators = /[;|\n]/.test(list) ? /[;|\n]/ : /(?<!\d),|,(?!\d)/;
  return checked(recipe.shape.ingredients, split(list, separators));
}

const SPOKEN = /^(?:(\d{1,3}) ?(?:h|hrs?|hours?) ?)?(?:(\d{1,4}) ?(?:m|mins?\.?|minutes?)?)?$/i;

function durationOf(written: string): string {
  if (/^P/i.test(written)) return checked(duration, written.toUpperCase());
  if (/^\d+:\d\d$/.test(written)) {
    throw new BadCell('is ambiguous: it could be hours or minutes; write it like "1 h 30 min"');
  }
  const match = /^(\d{1,3}):([0-5]\d):([0-5]\d)$/.exec(written) ?? SPOKEN.exec(written);
  if (!match) throw new BadCell('must be a duration, such as "15 min", "1 h 30 min" or PT15M');
  const parts = ['H', 'M', 'S'].map((unit, at) => {
    const count = Number(match[at + 1] ?? 0);
    return count > 0 ? `${count}${unit}` : '';
  });
  return `PT${parts.join('') || '0M'}`;
}

export const ITEM_LAYOUT = {
  columns: z.object({
    // A line break in a cell only makes a name fit its column.
    name: cell((name) => checked(itemName, name.replace(/\s+/g, ' '))),
    category: cell((written) => oneOf(menuCategory.options, written)),
    description: textCell(freeText(1000)).optional(),
    price: moneyCell,
    cost: moneyCell,
    allergens: cell((list) => wordsOf(allergen.options, list)).optional(),
    dietary_tags: cell((list) => wordsOf(dietaryTag.options, list)).optional(),
    instructions: textCell(freeText(5000)).optional(),
    ingredients: cell(ingredientsOf).optional(),
    prep_time: cell(durationOf).optional(),
    cook_time: cell(durationOf).optional(),
    servings: wholeNumberCell({ min: 1, max: 10_000 }).optional(),
  }),
  aliases: {
    name: ['item', 'item name', 'dish'],
    category: ['course'],
    price: ['base price'],
    cost: ['cost to make'],
    dietary_tags: ['dietary', 'diet'],
    instructions: ['method'],
    prep_time: ['prep', 'preparation time'],
    cook_time: ['cooking time'],
    servings: ['serves', 'portions'],
  },
  maxRows: MAX_MENU_ITEMS,
};
export type ItemRow = z.output<typeof ITEM_LAYOUT.columns>;
