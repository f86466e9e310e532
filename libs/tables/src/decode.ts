import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InvalidFile } from './problems.js';

export const SAVE_AS = 'save it as CSV or as an .xlsx workbook';

/** By their first bytes, read as Latin-1. */
const OTHER_FORMATS: readonly (readonly [start: string, what: string])[] = [
  ['\xd0\xcf\x11\xe0', 'an old Excel file (.xls) or a workbook with a password'],
  ['%PDF-', 'a PDF document'],
  ['\x89PNG', 'an image'],
  ['\xff\xd8\xff', 'an image'],
  ['GIF8', 'an image'],
  ['\x1f\x8b', 'a gzip archive'],
  ['{\\rtf', 'an RTF document'],
];

const BYTE_ORDER_MARKS: readonly (readonly [start: string, encoding: string])[] = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];

export function isEncoding(name: string): boolean {
  // iconv-lite also counts ways of writing bytes as text among its encodings.
  return /^[a-z][\w-]{1,30}$/i.test(name) && !/base|hex/i.test(name) && iconv.encodingExists(name);
}

/** A text file's characters. Code pages cannot be told apart by their bytes, so none is guessed. */
export function decodeFile(bytes: Buffer, stated: string | undefined): string {
  const head = bytes.toString('latin1', 0, 512);
  const format = OTHER_FORMATS.find(([start]) => head.startsWith(start));
  if (format) throw new InvalidFile(`it is ${format[1]}; ${SAVE_AS}`);

  const marked = BYTE_ORDER_MARKS.find(([start]) => head.startsWith(start))?.[1];
  const encoding = marked ?? unmarkedUtf16(head) ?? stated ?? 'utf-8';
  if (!iconv.encodingExists(encoding)) throw new InvalidFile('its encoding is not known');
  const text = iconv.decode(bytes, encoding);
  if (text.includes('\0') && !/^[^\0]*\n/.test(text)) {
    throw new InvalidFile(`it is not a text file; ${SAVE_AS}`);
  }
  const isUnicode = /^utf-?8$/i.test(encoding);
  const damage = isUnicode && isUtf8(bytes) ? -1 : text.indexOf('\ufffd');
  if (damage >= 0) {
    const line = text.slice(0, damage).split(/\r\n?|\n/).length;
    throw new InvalidFile(
      `line ${line} is not ${encoding.toUpperCase()} text; save the file as "CSV UTF-8", or name ` +
        'its code page, as in encoding=windows-1252 (Excel in Western Europe and the Americas)',
    );
  }
  if (!isUnicode && !/^(utf|ucs)/i.test(encoding) && isUtf8(bytes)) {
    // Text in a code page is next to never valid UTF-8 as well, unless it is plain ASCII.
    return bytes.toString('utf8');
  }
  return text;
}

/** Latin letters, digits and separators in UTF-16 have a zero in every other byte. */
function unmarkedUtf16(head: string): string | undefined {
  const zerosAt = (parity: number): number =>
    Array.from(head).filter((byte, at) => at % 2 === parity && byte === '\0').length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= head.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
