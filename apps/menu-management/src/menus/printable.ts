import { decimalsOf, MONEY_DECIMALS } from '@doorstep/kernel';
import { createHash } from 'node:crypto';
import Mustache from 'mustache';
import { type MenuItem, type MenuView, sectionsOf } from './schemas.js';

const STYLE = `
@page { margin: 18mm }
body { font: 11pt/1.4 Georgia, serif; color: #222; max-width: 44em; margin: 2em auto; padding: 0 1em }
h1 { text-align: center; font-weight: normal; font-size: 2.2em }
h2 { font-size: 1em; letter-spacing: .15em; text-transform: uppercase; margin-top: 2em;
  border-bottom: 1px solid; break-after: avoid }
article { break-inside: avoid; margin: .9em 0 }
h3 { display: flex; justify-content: space-between; gap: 2em; font-size: 1.05em; margin: 0 }
h1, bdi, p { overflow-wrap: anywhere }
p { margin: .1em 0; white-space: pre-line }
.price { white-space: nowrap }
.note { font-size: .85em; font-style: italic; color: #555 }`;

const styleHash = createHash('sha256').update(STYLE).digest('base64');
/** Also in the page itself, which is often saved and opened as a file. */
const PAGE_POLICY = `default-src 'none'; style-src 'sha256-${styleHash}'; base-uri 'none'; form-action 'none'`;
export const PRINTABLE_POLICY = `${PAGE_POLICY}; frame-ancestors 'none'`;

const TEMPLATE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${PAGE_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{locationName}}: menu</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1 dir="auto">{{locationName}}</h1>
{{#sections}}
<section>
<h2>{{heading}}</h2>
{{#items}}
<article>
<h3><bdi>{{name}}</bdi> <span class="price">{{price}}</span></h3>
{{#description}}<p dir="auto">{{description}}</p>{{/description}}
{{#notes}}<p class="note">{{.}}</p>{{/notes}}
</article>
{{/items}}
</section>
{{/sections}}
{{^sections}}<p>No menu is in force.</p>{{/sections}}
</main>
</body>
</html>
`;

function sentence(words: readonly string[]): string {
  return words
    .join(', ')
    .replaceAll('_', ' ')
    .replace(/^./, (first) => first.toUpperCase());
}

function notesOf(item: MenuItem, amount: (price: string) => string): string[] {
  const choices = item.modifier_groups.map(({ name, min, max, options }) => {
    const count = min === max ? `choose ${max}` : min === 0 ? `up to ${max}` : `${min} to ${max}`;
    const priced = options.map((each) =>
      each.price === '0.00' ? each.name : `${each.name} +${amount(each.price)}`,
    );
    return `${name} (${count}): ${priced.join(', ')}`;
  });
  const hours = item.hours.map(({ days = [], from, to }) =>
    `${days.map((day) => sentence([day])).join(', ')} ${from}–${to}`.trim(),
  );
  return [
    ...choices,
    hours.length > 0 ? `Served ${hours.join('; ')}` : '',
    sentence(item.dietary_tags),
    item.allergens.length > 0 ? `Contains ${sentence(item.allergens).toLowerCase()}` : '',
  ].filter(Boolean);
}

/** Mustache escapes every value, and the policy lets nothing run or load if it ever did not. */
export function printable(locationName: string, menu: MenuView): string {
  const format = new Intl.NumberFormat('en', {
    style: 'currency',
    currency: menu.currency,
    currencyDisplay: 'narrowSymbol',
    minimumFractionDigits: decimalsOf(menu.currency),
    maximumFractionDigits: MONEY_DECIMALS,
  });
  // An amount has at most 15 digits, which a double holds closely enough to print.
  const amount = (price: string): string => format.format(Number(price));
  const sections = sectionsOf(menu).map(({ heading, items }) => ({
    heading,
    items: items.map((item) => ({
      ...item,
      price: amount(item.price),
      notes: notesOf(item, amount),
    })),
  }));
  return Mustache.render(TEMPLATE, { locationName, sections });
}
