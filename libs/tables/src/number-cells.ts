// Columns of amounts and counts, whose separators can mean two things.
import {
  decimalsOf,
  type Money,
  MONEY_DECIMALS,
  parseMoney,
  withoutFloatNoise,
} from '@doorstep/kernel';
import type { z } from 'zod';
import {
  BadCell,
  type Cell,
  cell,
  type CellSchema,
  checked,
  type ColumnStyle,
  withoutTextMark,
} from './cells.js';
import {
  type DecimalMark,
  readNumber,
  splitCurrency,
  withoutExponent,
  type WrittenNumber,
} from './numbers.js';
import { quoted } from './problems.js';
import { isSignOf } from './warnings.js';
import { shownNumber, shownSign } from './xlsx/formats.js';

interface Expectation {
  readonly what: string;
  /** Settles `1,250` where the caller and the column leave it open. */
  readonly likelyMark: DecimalMark | undefined;
}

function numberIn(text: string, { content, column }: Cell, expected: Expectation): WrittenNumber {
  const known = content.kind === 'number' ? 'point' : column.statedMark;
  const point = known === 'comma' ? undefined : readNumber(text, 'point');
  const comma = known === 'point' ? undefined : readNumber(text, 'comma');
  const only = point ?? comma;
  if (!only) throw new BadCell(`must be ${expected.what}, not ${quoted(content.text)}`);
  if (!point || !comma || point.whole === comma.whole) return only;
  const mark = column.shownMark() ?? expected.likelyMark;
  if (mark) return mark === 'point' ? point : comma;
  const plain = ({ whole, fraction }: WrittenNumber): string =>
    fraction ? `${whole}.${fraction}` : whole;
  throw new BadCell(
    `is ambiguous: ${quoted(content.text)} is ${plain(point)} with decimal=point and ` +
      `${plain(comma)} with decimal=comma; send one of these, or write it without a separator`,
  );
}

/** The decimal mark under which this number's one separator parts thousands. */
function asThousands(text: string): DecimalMark {
  return /[,，]/.test(text) ? 'point' : 'comma';
}

function likelyMarkOf(
  amount: string,
  sign: string | undefined,
  decimals: number,
): DecimalMark | undefined {
  if (decimals === 0) return asThousands(amount);
  // 1.125 dinars and $1,250 are both as they are usually written. Nothing settles 1.250 dollars.
  const hasComma = asThousands(amount) === 'point';
  const isUsual = decimals >= 3 ? !hasComma : hasComma && /[$£₹]$/.test(sign ?? '');
  return isUsual ? 'point' : undefined;
}

/** Says so where a format hides digits that the column could have held. */
function asShown(text: string, { content, column }: Cell, decimals: number): string {
  if (content.format === undefined) return withoutExponent(withoutTextMark(text));
  const shown = shownNumber(content);
  if (Number(shown) !== Number(text) && (text.split('.')[1] ?? '').length <= decimals) {
    column.hidden ??= { held: text, shown };
  }
  return shown;
}

/** Nobody types so many decimals: a program wrote out a float. */
const FLOAT_DECIMALS = 10;

function asMeant(number: WrittenNumber): WrittenNumber {
  if (number.fraction.length < FLOAT_DECIMALS) return number;
  const meant = withoutFloatNoise(Number(`${number.whole}.${number.fraction}`), MONEY_DECIMALS);
  return { ...number, ...readNumber(meant, 'point'), negative: number.negative };
}

/** An amount of zero or more in the table's currency: `12.50`, `12,50 €`, `$1,234.50`. */
export const moneyCell: CellSchema<Money> = cell((text, given) => {
  const { currency } = given.column;
  const decimals = decimalsOf(currency);
  const { amount, sign = shownSign(given.content) } = splitCurrency(asShown(text, given, decimals));
  const likelyMark = likelyMarkOf(amount, sign, decimals);
  const what = 'an amount such as 12.50';
  const { negative, whole, fraction } = asMeant(numberIn(amount, given, { what, likelyMark }));
  if (negative) throw new BadCell(`must be zero or more, not ${quoted(text)}`);
  if (fraction.length > decimals) {
    const limit = ['no', 'at most one', 'at most two', 'at most three', 'at most four'][decimals];
    throw new BadCell(`must have ${limit} decimals in ${currency}, not ${quoted(text)}`);
  }
  const parsed = parseMoney(`${whole}.${fraction || '0'}`);
  if (parsed === null) throw new BadCell('is too large');
  if (sign !== undefined) noteSign(sign.toUpperCase(), given.column);
  return parsed;
});

/** $ may stand beside USD, and ¥ beside 円, but $ not beside €. */
function noteSign(sign: string, { signs, currency }: ColumnStyle): void {
  if (signs.has(sign)) return;
  const isCode = (text: string): boolean => /^[A-Z]{3}$/.test(text);
  const other = [...signs].find(
    (seen) =>
      isCode(seen) === isCode(sign) && !(isSignOf(currency, seen) && isSignOf(currency, sign)),
  );
  if (other !== undefined) throw new BadCell(`is in ${sign}, but a row above is in ${other}`);
  signs.add(sign);
}

/** A whole number: `1250`, `1,250`, `1250.00`. By default from 0 to what an int4 column holds. */
export function wholeNumberCell({ min = 0, max = 2 ** 31 - 1 } = {}): CellSchema<number> {
  return cell((text, given) => {
    const shown = asShown(text, given, 0);
    const expected = {
      what: 'a whole number',
      likelyMark: /E/i.test(text) ? undefined : asThousands(shown),
    };
    const { negative, whole, fraction } = numberIn(shown, given, expected);
    if (fraction) throw new BadCell(`must be a whole number, not ${quoted(text)}`);
    const value = negative ? 0 - Number(whole) : Number(whole);
    if (value < min || value > max) throw new BadCell(`must be from ${min} to ${max}`);
    return value;
  });
}

/** A number that is never grouped in thousands, such as a latitude: `39.1105` or `39,1105`. */
export function decimalCell<T>(schema: z.ZodType<T>): CellSchema<T> {
  return cell((text) => {
    const plain = withoutExponent(withoutTextMark(text))
      .normalize('NFKC')
      .replace(/^[−–]/, '-')
      .replace(/ ?°$/, '');
    if (!/^[-+]?\d*[.,]?\d+$/.test(plain)) {
      throw new BadCell(`must be a number such as 39.1105, not ${quoted(text)}`);
    }
    return checked(schema, Number(plain.replace(',', '.')));
  });
}
