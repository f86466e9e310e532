// Unknown fields are ignored, so that a newer client works with an older server. A misspelt one
// must not be: `require_proof` would quietly leave an order with no proof required.
import { type FieldError, isRecord, MOST_FIELD_ERRORS } from '@doorstep/kernel';
import { distance } from 'fastest-levenshtein';
import { z } from 'zod';

/** Shorter names are one letter from too many other words. */
const SHORTEST_NAME = 5;

function fieldsOf(schema: unknown): z.core.$ZodShape | null {
  if (schema instanceof z.ZodObject) return schema.shape;
  if (schema instanceof z.ZodPipe) return fieldsOf(schema.in);
  return schema instanceof z.ZodType && 'innerType' in schema.def
    ? fieldsOf(schema.def.innerType)
    : null;
}

/** The unknown fields that are one letter from a field that was left out. It does not enter lists. */
export function findMisspellings(schema: unknown, input: unknown, at = ''): FieldError[] {
  const fields = fieldsOf(schema);
  if (!fields || !isRecord(input)) return [];
  const resembles = (given: string, name: string): boolean =>
    name.length >= SHORTEST_NAME &&
    Math.abs(name.length - given.length) <= 1 &&
    !Object.hasOwn(input, name) &&
    distance(given, name) === 1;
  const names = Object.keys(fields);
  const errors = Object.keys(input).flatMap((given) => {
    if (Object.hasOwn(fields, given))
      return findMisspellings(fields[given], input[given], `${at}${given}.`);
    const meant = names.find((name) => resembles(given, name));
    return meant ? [{ field: at + given, message: `is not a field. Did you mean ${meant}?` }] : [];
  });
  return errors.slice(0, MOST_FIELD_ERRORS);
}
