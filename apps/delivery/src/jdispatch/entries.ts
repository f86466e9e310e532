// What a seller's documents say, read and checked before anything is loaded.
import { CODES, type Fields, timeIn } from '@doorstep/jdispatch';
import { identifier, parseFields, text, withoutInvisibles } from '@doorstep/kernel';
import { MOST_TEXT } from '@doorstep/messages';
import { z } from 'zod';
import { type Invoice, MAX_LINES, orderIdOf } from '../invoices/domain/invoice.js';
import { amount, quantity } from '../invoices/schemas.js';
import type { Attention, Terms } from '../orders/domain/delivery-order.js';
import { MAX_STOPS } from '../runs/run-store.js';

const MAX_RECORDS = 20_000;
const MOST_QUOTED = 100;

const pasted = z.string().overwrite(withoutInvisibles);

export const branchId = pasted.regex(/^\d{1,4}$/, 'must be 1 to 4 digits');
export const customerId = pasted.regex(/^[\p{L}\d]{1,15}$/u, 'must be 1 to 15 letters or digits');
const driverId = pasted.regex(/^[A-Za-z\d]{1,6}$/, 'must be 1 to 6 letters or digits');
const count = z
  .string()
  .regex(/^\d{1,9}$/, 'must be a whole number')
  .transform(Number);
const recordStatus = z
  .string()
  .toUpperCase()
  .pipe(z.enum(['A', 'C', 'D']));
const deliveryStatus = z
  .string()
  .toUpperCase()
  .pipe(z.enum(['A', 'C', 'D', 'R']));
const yesOrNo = z
  .string()
  .regex(/^(y|yes|t|true|-?1|n|no|f|false|0)$/i, 'must be Y, N, true, false, 1 or 0')
  .transform((value) => !/^[nf0]/i.test(value));
const invoiceNumber = identifier(40);
/** The format sets no length for these, so a long one must not cost a driver's whole batch. */
const words = text(MOST_TEXT);

export type Address = Record<'street' | 'city' | 'region' | 'postalCode', string | null>;

export interface DeliveryEntry {
  /** For failures, which name the entry. */
  readonly at: Fields;
  readonly status: z.output<typeof deliveryStatus>;
  readonly branchId: string;
  readonly orderId: string;
}

export interface Addition extends DeliveryEntry {
  readonly driverId: string;
  readonly customerId: string;
  readonly override: Address | null;
  readonly problems: readonly Attention[];
  readonly terms: Pick<Terms, 'kind' | 'invoice' | 'requiresSignature'>;
}

export interface Batch {
  readonly additions: readonly Addition[];
  /** Cancelled, pulled back, or received at the counter. */
  readonly endings: readonly DeliveryEntry[];
}

interface RecordEntry {
  readonly at: Fields;
  readonly status: z.output<typeof recordStatus>;
  readonly id: string;
  readonly name: string | null;
}
export type DriverEntry = RecordEntry;
export type CustomerEntry = RecordEntry &
  Address & { branchId: string; phone: string | null; country: string | null };

function entriesOf(content: Fields, singular: string, plural: string, limit: number): Fields[] {
  const entries = content.entries(singular, plural);
  if (entries.length === 0) throw content.failure(CODES.wrongStructure, singular, 'is required');
  if (entries.length <= limit) return entries;
  throw content.failure(CODES.tooLarge, singular, `may be given at most ${limit} times`);
}

export function readBatch(content: Fields, timeZone: string): Batch {
  const all = entriesOf(content, 'Delivery', 'Deliveries', MAX_STOPS);
  const stated = content.required('DeliveryCount', count);
  if (stated !== all.length) {
    throw content.failure(
      CODES.conditionFailed,
      'DeliveryCount',
      `is ${stated}, but the document has ${all.length}`,
    );
  }
  const time = timeIn(timeZone);
  const [additions, endings]: [Addition[], DeliveryEntry[]] = [[], []];
  const earlier = new Map<string, DeliveryEntry>();
  for (const fields of all) {
    const number = fields.required('Invoice', invoiceNumber);
    const at = fields.called(`${fields.where} (invoice ${number})`);
    const branch = at.required('BranchID', branchId);
    const entry = {
      at,
      status: at.required('Status', deliveryStatus),
      branchId: branch,
      orderId: orderIdOf(branch, number),
    };
    const before = earlier.get(entry.orderId);
    if (before && !(before.status === 'D' && entry.status === 'A')) {
      throw at.failure(CODES.conditionFailed, 'Invoice', `repeats ${before.at.where}`);
    }
    earlier.set(entry.orderId, entry);
    if (entry.status === 'A') additions.push(readAddition(entry, number, time));
    else endings.push(entry);
  }
  return { additions, endings };
}

/** Reads a date or an amount. The delivery can be made without it, so a bad one is left out. */
type Lenient = <T>(at: Fields, name: string, schema: z.ZodType<T>, field: string) => T | null;

function notingIn(problems: Attention[]): Lenient {
  return (at, name, schema, field) => {
    const given = at.text(name);
    if (given === null) return null;
    const parsed = parseFields(schema, given);
    if (!parsed.errors) return parsed.value;
    const sent = JSON.stringify(given.slice(0, MOST_QUOTED));
    problems.push({
      code: 'field_unreadable',
      field: `invoice.${field}`,
      detail: `${name} ${parsed.errors[0]?.message ?? 'is not valid'}, and was left out. It was: ${sent}`,
    });
    return null;
  };
}

function readAddition(
  entry: DeliveryEntry,
  number: string,
  time: z.ZodType<Date | null>,
): Addition {
  const { at } = entry;
  const problems: Attention[] = [];
  const invoice = readInvoice(at, number, time, notingIn(problems));
  const override = at.part('OverrideAddress');
  return {
    ...entry,
    problems,
    driverId: at.required('DriverID', driverId),
    customerId: at.required('CustomerID', customerId),
    override: override && readAddress(override),
    terms: {
      invoice,
      kind: /^p(u|ick[ _-]?up)?$/i.test(invoice.delivery_type ?? '') ? 'pickup' : 'dropoff',
      requiresSignature: at.optional('SignatureRequired', yesOrNo) ?? false,
    },
  };
}

function readInvoice(
  at: Fields,
  number: string,
  time: z.ZodType<Date | null>,
  lenient: Lenient,
): Invoice {
  const items = at.entries('Item', 'Items');
  if (items.length > MAX_LINES)
    throw at.failure(CODES.tooLarge, 'Items', `may be given at most ${MAX_LINES} times`);
  return {
    number,
    ordered_at: lenient(at, 'OrderDate', time, 'ordered_at')?.toISOString() ?? null,
    delivery_type: at.optional('DeliveryType', words),
    lines: items
      .map((item) => item.called(`${at.where}, ${item.where}`))
      .map((item, n) => ({
        line_code: item.optional('LineCode', words),
        part_number: item.optional('PartNumber', words),
        quantity: item.required('Qty', quantity),
        price: lenient(item, 'Price', amount, `lines.${n}.price`),
        discount: lenient(item, 'Discount', amount, `lines.${n}.discount`),
        extended: lenient(item, 'Extend', amount, `lines.${n}.extended`),
      })),
    subtotal: lenient(at, 'SubTotal', amount, 'subtotal'),
    taxes: lenient(at, 'Taxes', amount, 'taxes'),
    freight: lenient(at, 'Freight', amount, 'freight'),
    other_charges: lenient(at, 'OtherChg', amount, 'other_charges'),
    total: lenient(at, 'Total', amount, 'total'),
  };
}

function readAddress(at: Fields): Address {
  return {
    street: at.optional('Address', words),
    city: at.optional('City', words),
    region: at.optional('Province', words),
    postalCode: at.optional('PostalCode', words),
  };
}

function readRecord(
  fields: Fields,
  kind: 'Customer' | 'Driver',
  ids: z.ZodType<string>,
): RecordEntry {
  const id = fields.required(`${kind}ID`, ids);
  const at = fields.called(`${fields.where} (${id})`);
  return {
    at,
    id,
    status: at.required('Status', recordStatus),
    name: at.optional(`${kind}Name`, kind === 'Driver' ? text(100) : words),
  };
}

export function readCustomers(content: Fields): CustomerEntry[] {
  const shared = content.optional('BranchID', branchId);
  return entriesOf(content, 'Customer', 'Customers', MAX_RECORDS).map((fields) => {
    const record = readRecord(fields, 'Customer', customerId);
    const { at } = record;
    return {
      ...record,
      ...readAddress(at),
      branchId:
        at.optional('BranchID', branchId) ?? shared ?? content.required('BranchID', branchId),
      phone: at.optional('PhoneNumber', words),
      country: at.optional('Country', words),
    };
  });
}

export function readDrivers(content: Fields): DriverEntry[] {
  return entriesOf(content, 'Driver', 'Drivers', MAX_STOPS).map((fields) => {
    const record = readRecord(fields, 'Driver', driverId);
    // Checked but not kept: a driver can carry for any branch.
    record.at.optional('BranchID', branchId);
    return record;
  });
}
