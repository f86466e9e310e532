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

const WINDOWS = 'windows-1252';

/** Bytes, read as Latin-1, that Western text in Windows-1252 does not have. */
const NOT_WESTERN = [
  // UTF-8 with a damaged byte somewhere else.
  /[\xc2\xc3][\x80-\x9f\xa1-\xbf]|\xe2[\x80\x82]/,
  // Whole words of Cyrillic, Greek, Hebrew, Arabic or Chinese, and the kana of Shift JIS.
  /[\xa1-\xff]{4}|\x83/,
  // Letters of the Mac's, DOS's and Central Europe's code pages, which would read as Ž, ‚ and ³.
  /[a-z](?:[\x82\x88\x8a\x8c\x8e\x9f]|[\xb3\xb9\xbf][a-z\xb3\xb9])/,
];

function looksWestern(bytes: Buffer): boolean {
  const raw = bytes.toString('latin1');
  const isDefined = !/[\x81\x8d\x8f\x90\x9d]/.test(raw);
  return isDefined && !NOT_WESTERN.some((pattern) => pattern.test(raw));
}

/** A text file's characters, and the code page that was assumed if nothing named one. */
export function decodeFile(
  bytes: Buffer,
  stated: string | undefined,
): { text: string; assumed?: string | undefined } {
  const head = bytes.toString('latin1', 0, 512);
  const format = OTHER_FORMATS.find(([start]) => head.startsWith(start));
  if (format) throw new InvalidFile(`it is ${format[1]}; ${SAVE_AS}`);

  const marked = BYTE_ORDER_MARKS.find(([start]) => head.startsWith(start))?.[1];
  const known = marked ?? unmarkedUtf16(head) ?? stated;
  const assumed = !known && !isUtf8(bytes) && looksWestern(bytes) ? WINDOWS : undefined;
  const encoding = known ?? assumed ?? 'utf-8';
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
        'its code page, as in encoding=windows-1252, windows-1250, windows-1251, macintosh or shift_jis',
    );
  }
  if (!isUnicode && !/^(utf|ucs)/i.test(encoding) && isUtf8(bytes)) {
    // Text in a code page is next to never valid UTF-8 as well, unless it is plain ASCII.
    return { text: bytes.toString('utf8') };
  }
  return { text, assumed };
}

/** Latin letters, digits and separators in UTF-16 have a zero in every other byte. */
function unmarkedUtf16(head: string): string | undefined {
  const zerosAt = (parity: number): number =>
    Array.from(head).filter((byte, at) => at % 2 === parity && byte === '\0').length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= head.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
