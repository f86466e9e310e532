import { z } from 'zod';
import { withoutInvisibles } from './text.js';

/** PostgreSQL cannot store NUL, and UTF-8 cannot hold half of a surrogate pair. */
export function isStorable(value: string): boolean {
  return value.isWellFormed() && !value.includes('\0');
}

function fitsIn(value: string, maxLength: number): boolean {
  if (value.length <= maxLength) return true;
  return value.length <= 2 * maxLength && Array.from(value).length <= maxLength;
}

/** Text that is kept exactly as sent and may be empty. Length counts code points. */
export function freeText(maxLength: number): z.ZodString {
  return limited(z.string(), maxLength);
}

function limited(field: z.ZodString, maxLength: number): z.ZodString {
  return field
    .refine((value) => fitsIn(value, maxLength), `must be at most ${maxLength} characters`)
    .refine(isStorable, 'must not contain a NUL character or half of a surrogate pair')
    .meta({ maxLength });
}

/** Like `freeText`, but it must say something. */
export function text(maxLength: number): z.ZodString {
  return filled(z.string(), maxLength);
}

function filled(field: z.ZodString, maxLength: number): z.ZodString {
  return limited(field, maxLength)
    .refine((value) => value.trim() !== '', 'must not be blank')
    .meta({ minLength: 1, maxLength });
}

/** An optional field that null clears, and so does emptying it, as in a form. */
export function clearable<T>(field: z.ZodType<T>): z.ZodOptional<z.ZodType<T | null>> {
  const emptied = (value: unknown): unknown =>
    typeof value === 'string' && value.trim() === '' ? null : value;
  return z.preprocess(emptied, field.nullable()).optional();
}

/** For a list or a text that is never null: null leaves it `empty`. */
export function emptiable<T>(field: z.ZodType<T>, empty: NoInfer<T>): z.ZodType<T> {
  return field.nullable().transform((value) => value ?? structuredClone(empty));
}

const pasted = z.string().overwrite(withoutInvisibles);

/** Another system's id, which people type or paste. Invisible marks are no part of it. */
export function identifier(maxLength: number): z.ZodString {
  return filled(pasted, maxLength);
}

function pathSafe(field: z.ZodString): z.ZodString {
  return field.regex(
    /^[A-Za-z0-9_-]{1,128}$/,
    'must be 1 to 128 letters, digits, hyphens or underscores',
  );
}

/** An id that the caller chooses, such as a driver's. Safe in a path. */
export const handle = pathSafe(pasted);

/** A `handle` inside signed text, which must reach the signature's check unaltered. */
export const exactHandle = pathSafe(z.string());

export const MOST_PHONE_CHARACTERS = 64;

/** A phone as it was typed, with room for an extension. `dialable` reads it. */
export const typedPhone = text(MOST_PHONE_CHARACTERS);

export interface FieldError {
  readonly field: string;
  readonly message: string;
}

/** A refusal names no more fields than this. */
export const MOST_FIELD_ERRORS = 20;

/** Parses outside data with messages that read well after a field's name. */
export function parseFields<T>(
  schema: z.ZodType<T>,
  input: unknown,
): { value: T; errors?: undefined } | { errors: FieldError[] } {
  const result = schema.safeParse(input, { error: describeIssue });
  if (result.success) return { value: result.data };
  const errors = result.error.issues.slice(0, MOST_FIELD_ERRORS).map((issue) => ({
    field: issue.path.map(String).join('.'),
    message: issue.message,
  }));
  return { errors };
}

export function describeFields(errors: readonly FieldError[]): string {
  return errors.map(({ field, message }) => `${field || 'the value'} ${message}`).join('; ');
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  int: 'a whole number',
  object: 'an object',
  array: 'a list',
  boolean: 'true or false',
};
const UNITS: Readonly<Record<string, string>> = { string: ' characters', array: ' entries' };

function describeIssue(issue: z.core.$ZodRawIssue): string {
  if (issue.input === undefined) return 'is required';
  if (issue.code === 'invalid_type') {
    return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
  }
  if (issue.code === 'too_big') {
    const bound = issue.inclusive === false ? 'less than' : 'at most';
    return `must be ${bound} ${issue.maximum}${UNITS[issue.origin] ?? ''}`;
  }
  if (issue.code === 'too_small') {
    const bound = issue.inclusive === false ? 'more than' : 'at least';
    return `must be ${bound} ${issue.minimum}${UNITS[issue.origin] ?? ''}`;
  }
  if (issue.code === 'invalid_value') return `must be ${issue.values.map(String).join(' or ')}`;
  if (issue.code === 'invalid_format') return `must be a valid ${issue.format}`;
  if (issue.code === 'unrecognized_keys') return `must not have ${issue.keys.join(', ')}`;
  return 'is not valid';
}
