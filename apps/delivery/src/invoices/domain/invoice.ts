import { accept, type Decision, refuse } from '@doorstep/kernel';

export const DECIMALS = 6;
const DECIMAL = /^([+-]?)(?=\.?\d)0*(\d{0,12})(?:\.(\d{0,6})0*)?$/;

/** Millionths. A seller's unit prices and quantities can be finer than cents, and negative. */
function scaled(value: string): bigint | null {
  const [, sign, whole, fraction = ''] = (value.length <= 40 && DECIMAL.exec(value)) || [];
  return whole === undefined ? null : BigInt(`${sign}${whole}${fraction.padEnd(DECIMALS, '0')}`);
}

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

function written(value: bigint, minDecimals: number): string {
  const digits = magnitude(value)
    .toString()
    .padStart(DECIMALS + 1, '0');
  const fraction = digits.slice(-DECIMALS).replace(/0+$/, '').padEnd(minDecimals, '0');
  return `${value < 0n ? '-' : ''}${digits.slice(0, -DECIMALS)}${fraction && `.${fraction}`}`;
}

/** A decimal's exact value in one spelling, or null if it is none or has too many digits. */
export function exactly(given: string, minDecimals: number): string | null {
  const value = scaled(given);
  return value === null ? null : written(value, minDecimals);
}

export const MAX_LINES = 1000;

type Optional<Field extends string> = Record<Field, string | null>;
type Line = { quantity: string } & Optional<
  'line_code' | 'part_number' | 'price' | 'discount' | 'extended'
>;

/** Stored and shown as the seller gave it. Nothing is added up again, so nothing is rounded. */
export type Invoice = { number: string; lines: Line[] } & Optional<
  'ordered_at' | 'delivery_type' | 'subtotal' | 'taxes' | 'freight' | 'other_charges' | 'total'
>;

export function bareInvoice(number: string): Invoice {
  const totals = { subtotal: null, taxes: null, freight: null, other_charges: null, total: null };
  return { number, ordered_at: null, delivery_type: null, lines: [], ...totals };
}

/** Invoice numbers repeat between branches. */
export function orderIdOf(branchId: string | null, number: string): string {
  return branchId === null ? number : `${branchId}-${number}`;
}

export type Shortfalls = { line: number; quantity: string; short_by: string }[];

export interface CountedLine {
  readonly line: number;
  readonly quantity: string;
}

/** A line that is not counted changed hands in full. A return's negative quantity counts by size. */
export function countLines(
  of: Invoice | null,
  counted: readonly CountedLine[],
): Decision<Shortfalls, 'delivery.unknown_line' | 'delivery.line_exceeded'> {
  const short: Shortfalls = [];
  for (const { line, quantity: handed } of counted.toSorted((a, b) => a.line - b.line)) {
    const invoiced = of?.lines[line - 1]?.quantity;
    if (invoiced === undefined) {
      return refuse('delivery.unknown_line', { line, lines: of?.lines.length ?? 0 });
    }
    const missing = magnitude(scaled(invoiced) ?? 0n) - magnitude(scaled(handed) ?? 0n);
    if (missing < 0n) return refuse('delivery.line_exceeded', { line, invoiced });
    if (missing > 0n) short.push({ line, quantity: handed, short_by: written(missing, 0) });
  }
  return accept(short);
}
