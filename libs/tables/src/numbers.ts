// Numbers as people write them: 1,234.50 and 1.234,50 and 1 234,50 and 1'234.50 and 1,23,456.
import { withAsciiDigits } from '@doorstep/kernel';

export type DecimalMark = 'point' | 'comma';

export interface WrittenNumber {
  readonly negative: boolean;
  readonly whole: string;
  /** Without trailing zeros. */
  readonly fraction: string;
}

const CODES = Intl.supportedValuesOf('currency').join('|');
const SIGN = `[A-Z]{0,2}(?![¢])\\p{Sc}|${CODES}|kr\\.?|zł|Kč|Ft|lei|Fr\\.?|Rs\\.?|RM|Rp\\.?|[BJK]D|R|円|元|[در]\\.[ء-ي]\\.?`;
const SIGN_BEFORE = new RegExp(`^(-?)(${SIGN})\\s*(?=[-\\d.,])`, 'iu');
const SIGN_AFTER = new RegExp(`(?<=[\\d-])\\s*(${SIGN})$`, 'iu');
const SIGN_IN_HEADING = new RegExp(`[([]\\s*(${CODES})\\s*[)\\]]$|(?![¢])\\p{Sc}`, 'u');
const MAX_LENGTH = 40;

/** East Asian keyboards type １２．５, and Arabic ones ١٢٫٥. Other compatibility forms, such as ², are not digits. */
function inAscii(text: string): string {
  return withAsciiDigits(text)
    .replace(/[！-～￥]/g, (wide) => wide.normalize('NFKC'))
    .replaceAll('٫', '.')
    .replaceAll('٬', "'");
}

/** Takes a currency sign or code off either end. */
export function splitCurrency(written: string): { amount: string; sign?: string } {
  if (written.length > MAX_LENGTH) return { amount: written };
  const text = inAscii(written);
  const before = SIGN_BEFORE.exec(text);
  const rest = before ? `${before[1] ?? ''}${text.slice(before[0].length)}` : text;
  const after = SIGN_AFTER.exec(rest);
  // 12,- is twelve and no cents.
  const amount = (after ? rest.slice(0, after.index) : rest).replace(/(?<=\d)[.,][-–]{1,2}$/, '');
  const sign = before?.[2] ?? after?.[1];
  if (sign === undefined) return { amount };
  // Excel's accounting format shows zero as `$ -`.
  return { amount: amount === '-' ? '0' : amount, sign };
}

/** Takes the currency out of `Price €`, `Price (€)` or `Price [EUR]`. `Price (OLD)` has none. */
export function splitHeading(written: string): { name: string; sign?: string } {
  const text = inAscii(written.slice(0, 100));
  const note = SIGN_IN_HEADING.exec(text);
  return note ? { name: text.replace(note[0], ''), sign: note[1] ?? note[0] } : { name: text };
}

function pattern(decimal: string, thousands: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${thousands}\\s'’])(?:\\d{2,3}\\3)*\\d{3}`;
  return new RegExp(`^([-−+]?)(\\d*|${grouped})(?:[${decimal}](\\d+))?$`);
}
const PATTERNS = { point: pattern('.', ','), comma: pattern(',', '.') };

export function readNumber(written: string, mark: DecimalMark): WrittenNumber | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  const text = inAscii(written);
  if (!/\d/.test(text)) return undefined;
  const [, sign, whole, , fraction = ''] = PATTERNS[mark].exec(text) ?? [];
  if (whole === undefined) return undefined;
  return {
    negative: sign === '-' || sign === '−',
    whole: whole.replace(/\D/g, '') || '0',
    fraction: fraction.replace(/0+$/, ''),
  };
}

/** The decimal mark that a column's values show, if some do and they agree. */
export function markShownBy(texts: readonly string[]): DecimalMark | undefined {
  const shown = new Set<DecimalMark>();
  for (const text of texts) {
    const { amount } = splitCurrency(text);
    const [point, comma] = [readNumber(amount, 'point'), readNumber(amount, 'comma')];
    if (!point !== !comma) shown.add(point ? 'point' : 'comma');
  }
  return shown.size === 1 ? [...shown][0] : undefined;
}

/** `1.250E+03` is 1250. `1.25E+03` stays as it is: it is how a spreadsheet rounds 1254. */
export function withoutExponent(text: string): string {
  const [, sign, first, mark = '', rest = '', power] =
    /^([-+]?)(\d)([.,])(\d{1,20})E([-+]\d\d)$/i.exec(text) ?? [];
  if (first === undefined || Number(power) > rest.length) return text;
  return String(Number(`${sign}${first}.${rest}e${power}`)).replace('.', mark);
}
