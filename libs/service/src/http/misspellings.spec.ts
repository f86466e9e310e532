import { z } from 'zod';
import { SchemaPipe } from './input.js';
import { findMisspellings } from './misspellings.js';

const schema = z
  .object({
    id: z.string().optional(),
    requires_proof: z.boolean().default(false),
    policy: z.object({ allergens: z.array(z.string()).default([]) }).nullish(),
  })
  .transform((order) => order);

test.each([
  [{ require_proof: true }, 'require_proof', 'requires_proof'],
  [{ policy: { allergen: ['peanuts'] } }, 'policy.allergen', 'allergens'],
])('%j is refused, with the name that was meant', (input, field, meant) => {
  expect(findMisspellings(schema, input)).toEqual([
    { field, message: `is not a field. Did you mean ${meant}?` },
  ]);
  for (const type of ['body', 'query'])
    expect(() => new SchemaPipe().transform(input, { type, schema })).toThrow();
});

test.each([
  { colour: 'red' },
  { ids: [] },
  { requires_proof: true, require_proof: 1 },
  { policy: null },
])('%j has no misspelling', (input) => expect(findMisspellings(schema, input)).toEqual([]));
