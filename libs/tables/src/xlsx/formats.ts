// What a number format makes a spreadsheet show.
import { format, getFormatInfo, round } from 'numfmt';
import type { GridCell } from '../grid.js';
import { splitCurrency } from '../numbers.js';

/** The built-in formats (18.8.30) that change what a number means or how far it is rounded. */
export function builtInFormat(id: number): string {
  if ([1, 3, 5, 6, 37, 38, 41, 42].includes(id)) return '0';
  if ([2, 4, 7, 8, 39, 40, 43, 44].includes(id)) return '0.00';
  if (id === 9 || id === 10) return '0%';
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return 'h:mm';
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? 'yyyy-mm-dd' : 'General';
}

/** Rounded as its format rounds it: 5.8745 is 5.87 under `$0.00`. */
export function shownNumber({ text, format: pattern }: GridCell): string {
  if (pattern === undefined) return text;
  const { type, scale, maxDecimals } = getFormatInfo(pattern);
  const isRounded = ['number', 'grouped', 'currency'].includes(type) && scale === 1;
  return isRounded ? String(round(Number(text), maxDecimals)) : text;
}

export function shownSign({ format: pattern }: GridCell): string | undefined {
  return pattern && splitCurrency(format(pattern, 1, { throws: false }).trim()).sign;
}

/** With what a format such as `"C"0000` or `000-0000` adds. Thousands and decimals are no id's. */
export function shownId({ text, format: pattern }: GridCell): string {
  const addsText = pattern !== undefined && !/[.,@]|E\+/i.test(pattern.replace(/"[^"]*"|\\./g, ''));
  if (!addsText || !/^\d+$/.test(text)) return text;
  return format(pattern, Number(text), { throws: false }).trim();
}
