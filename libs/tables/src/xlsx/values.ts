import { DAY_MS } from '@doorstep/kernel';
import { getFormatDateInfo, isDateFormat, isPercentFormat, isValidFormat } from 'numfmt';
import { type GridCell, typedCell } from '../grid.js';

export interface ValueContext {
  readonly strings: readonly string[];
  readonly formats: readonly string[];
  readonly from1904: boolean;
}

export interface StoredCell {
  readonly type: string;
  readonly style: number;
  value: string;
  hasFormula: boolean;
}

/** The most that Excel holds in a cell. One shared string can stand in every cell of a sheet. */
const MAX_CELL_CHARACTERS = 32_767;

/** Joins the runs of a string, leaving out the phonetic guides of East Asian text. */
export class RichText {
  private joined = '';
  private inText = false;
  private inGuide = false;

  open(element: string): void {
    if (element === 't') this.inText = true;
    if (element === 'rPh') this.inGuide = true;
  }

  text(text: string): void {
    if (this.inText && !this.inGuide) this.joined += text;
  }

  close(element: string): void {
    if (element === 't') this.inText = false;
    if (element === 'rPh') this.inGuide = false;
  }

  take(): string {
    const { joined } = this;
    this.joined = '';
    return joined;
  }
}

const fault = (text: string): GridCell => ({ kind: 'error', text });

export function cellOf(stored: StoredCell, context: ValueContext): GridCell | undefined {
  const { type, value } = stored;
  if (type === 'str' || type === 'inlineStr') return stringCell(value);
  if (value.trim() === '') {
    if (!stored.hasFormula) return undefined;
    return fault('is a formula with no saved result; open the workbook and save it again');
  }
  if (type === 's') {
    const shared = context.strings[Number(value)];
    return shared === undefined ? fault('is damaged') : stringCell(shared);
  }
  if (type === 'e') return fault(`shows the error ${value.slice(0, 20)}`);
  if (type === 'b') return typedCell(value === '0' ? 'FALSE' : 'TRUE');
  if (type === 'd') return typedCell(value.replace(/T00:00(:00(\.0+)?)?Z?$/, ''));
  const number = Number(value);
  if (!Number.isFinite(number)) return fault('is damaged');
  return numberCell(number, context.formats[stored.style] ?? 'General', context.from1904);
}

function stringCell(value: string): GridCell | undefined {
  if (value.length > MAX_CELL_CHARACTERS) return fault('is longer than a cell can be');
  // Characters that XML cannot hold are written like _x000D_ (22.9.2.19).
  const unescape = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return typedCell(value.replace(/_x([0-9a-f]{4})_/gi, unescape));
}

function numberCell(number: number, format: string, from1904: boolean): GridCell | undefined {
  // A spreadsheet shows 15 digits, which hides the binary noise of 0.1 + 0.2.
  const shown = (value: number): string => String(Number(value.toPrecision(15)));
  const hasFormat = format !== 'General' && isValidFormat(format);
  if (hasFormat) {
    if (isDateFormat(format)) return dateCell(number, format, from1904);
    if (isPercentFormat(format)) return typedCell(`${shown(number * 100)}%`);
  }
  if (Math.abs(number) >= 1e15) {
    return fault('is a number with more digits than a spreadsheet keeps; enter it as text');
  }
  // An id such as 00042 is often a number with a format.
  const width = /^0+$/.test(format) && Number.isInteger(number) && number >= 0 ? format.length : 0;
  return { kind: 'number', text: shown(number).padStart(width, '0'), ...(hasFormat && { format }) };
}

/** As ISO 8601 text: a date, a time of day, or both. */
function dateCell(serial: number, format: string, from1904: boolean): GridCell | undefined {
  // Excel believes in 29 February 1900, so its days count from 30 December after that one.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 61 ? 31 : 30);
  const moment = new Date(epoch + Math.round((serial * DAY_MS) / 1000) * 1000);
  if (serial < 0 || !(moment.getUTCFullYear() <= 9999)) return fault('is not a real date');
  const [date, time] = [moment.toISOString().slice(0, 10), moment.toISOString().slice(11, 19)];
  const { year, month, day } = getFormatDateInfo(format);
  if (!year && !month && !day && serial < 1) return typedCell(time);
  return typedCell(time === '00:00:00' ? date : `${date}T${time}`);
}
