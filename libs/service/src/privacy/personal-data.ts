// Each service declares where it keeps personal data. The gateway has it found, exported, erased and
// purged through the same four calls everywhere.
import { z } from 'zod';
import { emailKey, idKey } from './text-keys.js';

const ids = z.array(z.string()).default([]);

/** All that a person is known by. Emails are in lower case, and phones are digits alone. */
export const person = z.object({
  customer_ids: ids,
  emails: ids,
  phones: ids,
  order_ids: ids,
  /** Those that were asked for by themselves: all that is under them counts. */
  named_order_ids: ids,
  /** Those that other customers have too, so that they alone tell nothing. */
  shared_order_ids: ids,
  /** Order ids repeat. These say which deliveries under such an id are the person's. */
  delivery_order_ids: ids,
  request_ids: ids,
  recipient_ids: ids,
  driver_ids: ids,
});
export type Person = z.output<typeof person>;

/** An earlier version, or a request that it stored, means all that is under each order id. */
export const personOfAnyVersion = person
  .extend({ named_order_ids: z.array(z.string()).optional() })
  .transform((known): Person => ({
    ...known,
    named_order_ids: known.named_order_ids ?? known.order_ids,
  }));

export const located = z.object({
  found: person,
  /** Something of theirs is still under way, such as a delivery. */
  busy: z.boolean(),
  /** The tenant's orders that must be kept whoever asks, such as those in dispute. */
  held_order_ids: ids,
  /** Which orders under those ids. An earlier version does not say. */
  held: person.optional(),
  /** The person's order ids that more than one customer has. */
  shared_order_ids: ids,
});
export type Located = z.output<typeof located>;

/** SQL: whether a value is among the person's ids of one kind. `$1` is the tenant in every query. */
export function among(value: string, kind: keyof Person): string {
  return `${value} = ANY (ARRAY(SELECT jsonb_array_elements_text($2::jsonb -> '${kind}')))`;
}

/** Like `among`, but two values with the same key are one. No index serves it. */
function amongBy(keyOf: (value: string) => string, value: string, kind: keyof Person): string {
  const known = `jsonb_array_elements_text($2::jsonb -> '${kind}') AS known (value)`;
  return `${keyOf(`(${value})::text`)} = ANY (ARRAY(SELECT ${keyOf('known.value')} FROM ${known}))`;
}

/** SQL: whether a row's customer id, email or phone is the person's. */
export function isContact(columns: { id: string; email?: string; phone?: string }): string {
  const { id, email = 'NULL', phone = 'NULL' } = columns;
  const digits = `regexp_replace(${phone}, '\\D', '', 'g')`;
  return `(${amongBy(idKey, id, 'customer_ids')} OR ${amongBy(emailKey, email, 'emails')} OR ${among(digits, 'phones')})`;
}

/** One table with personal data, and what hangs on its rows. */
export interface PersonalTable {
  readonly table: string;
  /** Picks the person's rows. */
  readonly whose: string;
  /** Picks the rows that may be theirs, which a hold keeps as well. */
  readonly maybeWhose?: string;
  /** Picks the rows that still have something to erase, if erasing does not delete them. */
  readonly unerased?: string;
  /** When a row's retention began. Without it, rows go only on request, or by a timer of their own. */
  readonly since?: string;
  /** Statements on the rows in `due`. They run as one, so no two may touch the same row. */
  readonly erase: readonly string[];
  /** The columns to export, for a row named `own`. Without it the table is left out of an export. */
  readonly export?: string;
}

export interface PersonalData {
  /** For each kind of id, a query for more of the person's. */
  readonly locate?: Partial<Record<keyof Person, string>>;
  /** A query that finds a row while something of theirs is under way. */
  readonly busy?: string;
  /** For each kind of id, a query for what the tenant must keep. */
  readonly held?: Partial<Record<keyof Person, string>>;
  readonly sharedOrderIds?: string;
  readonly tables: readonly PersonalTable[];
}

/** The usual `erase`: the row goes. */
export function deleting(table: string, key: string): string {
  return `DELETE FROM ${table} WHERE tenant_id = $1 AND (${key}) IN (SELECT ${key} FROM due)`;
}

/** The usual `export`: the row as it is stored, less some columns. */
export function allBut(...columns: string[]): string {
  return `to_jsonb(own) - '{${['tenant_id', ...columns].join(',')}}'::text[]`;
}

/** SQL: rows of another table as a list, for `export`. */
export function listOf(query: string): string {
  return `(SELECT coalesce(jsonb_agg(to_jsonb(each) - 'tenant_id'), '[]') FROM (${query}) AS each)`;
}
