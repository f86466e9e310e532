// What a reader had to assume, in words for the person who sent the file.
import type { ColumnStyle } from './cells.js';
import type { Header } from './header.js';

/** Signs that people write and Intl does not give. */
const LOCAL_SIGNS: Readonly<Record<string, readonly string[]>> = {
  AED: ['د.إ'],
  BHD: ['BD', 'د.ب'],
  CHF: ['FR'],
  CNY: ['元'],
  INR: ['RS'],
  IQD: ['د.ع'],
  JOD: ['JD', 'د.أ', 'د.ا'],
  JPY: ['円'],
  KWD: ['KD', 'د.ك'],
  OMR: ['ر.ع'],
  QAR: ['ر.ق'],
  SAR: ['ر.س'],
  TND: ['د.ت'],
};

export function isSignOf(currency: string, sign: string): boolean {
  const symbol = (currencyDisplay: 'symbol' | 'narrowSymbol'): string | undefined =>
    new Intl.NumberFormat('en-CA', { style: 'currency', currency, currencyDisplay })
      .formatToParts(1)
      .find(({ type }) => type === 'currency')
      ?.value.toUpperCase();
  const own = [
    currency,
    symbol('symbol'),
    symbol('narrowSymbol'),
    ...(LOCAL_SIGNS[currency] ?? []),
  ];
  return own.includes(sign.replace(/\.$/, ''));
}

export function currencyWarnings(signs: readonly string[], currency: string): string[] {
  return signs
    .filter((sign) => !isSignOf(currency, sign))
    .map((sign) => `Amounts marked ${sign} are taken as ${currency}, and are not converted.`);
}

export function roundingWarnings(header: Header, styles: readonly ColumnStyle[]): string[] {
  return styles.flatMap(({ hidden }, index) =>
    hidden
      ? `Amounts under ${header.row.cells[index]?.text ?? ''} are taken as the sheet shows them, ` +
        `so ${hidden.held} is ${hidden.shown}. If that is wrong, have it show more decimals.`
      : [],
  );
}

export function encodingWarning(assumed: string): string {
  return (
    `The file is not UTF-8, so it was read as ${assumed}, which Excel saves in Western Europe ` +
    'and the Americas. If letters come out wrong, name its encoding or save it as "CSV UTF-8".'
  );
}
