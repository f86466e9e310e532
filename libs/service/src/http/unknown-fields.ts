import { isRecord } from '@doorstep/kernel';
import { z } from 'zod';

/** Names from the top of a body down. Null stands for any entry of a list. */
export type FieldPath = readonly (string | null)[];

type Choice = (value: Record<string, unknown>) => z.ZodType | undefined;
const choices = new WeakMap<object, Choice>();

/**
 * Marks a schema that leaves part of an object for its handler to parse. `choose` gives the schema
 * of all that will be read in the end, or none if this one says it all.
 */
export function readLater<Schema extends z.ZodType>(schema: Schema, choose: Choice): Schema {
  choices.set(schema, choose);
  return schema;
}

/** Calls `report` for each field of `value` that parsing with `schema` drops. */
export function findUnknownFields(
  schema: unknown,
  value: unknown,
  report: (path: FieldPath) => void,
  at: FieldPath = [],
): void {
  if (typeof value !== 'object' || value === null || !(schema instanceof z.ZodType)) return;
  const enter = (inner: unknown, part: unknown, ...names: FieldPath): void => {
    if (typeof part === 'object') findUnknownFields(inner, part, report, [...at, ...names]);
  };
  const chosen = isRecord(value) ? choices.get(schema)?.(value) : undefined;
  if (chosen) return enter(chosen, value);

  if (schema instanceof z.ZodObject && isRecord(value)) {
    const { shape, catchall } = schema.def;
    for (const [name, part] of Object.entries(value)) {
      const field: unknown = Object.hasOwn(shape, name) ? shape[name] : catchall;
      if (field) enter(field, part, name);
      else report([...at, name]);
    }
  } else if (schema instanceof z.ZodArray && Array.isArray(value)) {
    for (const entry of value) enter(schema.element, entry, null);
  } else if (schema instanceof z.ZodTuple && Array.isArray(value)) {
    const { items, rest } = schema.def;
    value.forEach((entry, index) => enter(items[index] ?? rest, entry, null));
  } else if (schema instanceof z.ZodRecord) {
    for (const [name, part] of Object.entries(value)) enter(schema.valueType, part, name);
  } else if (schema instanceof z.ZodUnion) {
    enter(
      schema.options.find((option) => z.safeParse(option, value).success),
      value,
    );
  } else if (schema instanceof z.ZodPipe) {
    const takesAnything = schema.in instanceof z.ZodTransform || schema.in instanceof z.ZodUnknown;
    enter(takesAnything ? schema.out : schema.in, value);
  } else if (schema instanceof z.ZodLazy) {
    enter(schema.unwrap(), value);
  } else if ('innerType' in schema.def) {
    enter(schema.def.innerType, value);
  }
}
