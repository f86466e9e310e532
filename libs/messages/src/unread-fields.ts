// An order or a payment must not be lost to one optional field. What cannot be read is taken out of
// the payload and listed in it, so the list survives the trip from the gateway to a consumer.
import { isRecord, parseFields } from '@doorstep/kernel';
import { z } from 'zod';

/** Text up to this many characters is kept whole. */
export const MOST_TEXT = 10_000;
const MOST_LISTED = 50;
/** Each round removes up to 20 fields, or climbs one level to a part that has lost what it needs. */
const MOST_ROUNDS = 200;

const unreadField = z.object({
  field: z.string().max(200),
  problem: z.string().max(500),
  sent: z
    .string()
    .max(2 * MOST_TEXT)
    .nullable()
    .describe('Null if it was kept in part'),
});
export type UnreadField = z.output<typeof unreadField>;

export const unreadFields = z
  .array(unreadField)
  .max(MOST_LISTED)
  .optional()
  .describe('Added by Doorstep: the optional fields that it could not read');

export function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '');
}

function cut(text: string): string {
  return Array.from(text.slice(0, 2 * MOST_TEXT))
    .slice(0, MOST_TEXT)
    .join('');
}

/** Shortens or removes the value at a path. Null if there is none. */
function takeOut(payload: object, path: readonly string[]): { sent: string | null } | null {
  const at = (holder: unknown, key: string): unknown =>
    typeof holder === 'object' && holder !== null ? Reflect.get(holder, key) : undefined;
  const [holder, key = ''] = [path.slice(0, -1).reduce(at, payload), path.at(-1)];
  const value = at(holder, key);
  if (value === undefined || typeof holder !== 'object' || holder === null) return null;
  if (typeof value === 'string' && cut(value) !== value) {
    Reflect.set(holder, key, cut(value));
    return { sent: null };
  }
  Reflect.set(holder, key, undefined);
  return { sent: cut(storable(typeof value === 'string' ? value : JSON.stringify(value))) };
}

/** A payload that lacks or spoils a required field is left as it is, for the schema to refuse. */
function withoutUnreadable(schema: z.ZodType, sent: unknown): unknown {
  if (!isRecord(sent) || schema.safeParse(sent).success) return sent;
  const payload = structuredClone(sent);
  const unread = unreadFields.safeParse(sent.unreadFields).data ?? [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { errors } = parseFields(schema, payload);
    if (!errors) return { ...payload, unreadFields: unread.slice(0, MOST_LISTED) };
    for (const { field, message } of new Map(errors.map((each) => [each.field, each])).values()) {
      const path = field.split('.');
      const taken = takeOut(payload, path) ?? takeOut(payload, path.slice(0, -1));
      if (!taken) return sent;
      unread.push({ field, problem: message, ...taken });
    }
  }
  return sent;
}

/** `schema` must have `unreadFields` among its fields. */
export function tolerant<T>(schema: z.ZodType<T>): z.ZodType<T> {
  return z.preprocess((sent) => withoutUnreadable(schema, sent), schema);
}
