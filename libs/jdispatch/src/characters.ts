import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { CODES, Failure } from './failure.js';

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}/;
/** Accents and punctuation in UTF-8, which in Windows-1252 would spell the likes of "Ã©" and "â€". */
const WESTERN_UTF8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82]/;

/** A document starts with an ASCII character, so its zero bytes tell even with no mark. */
export function wideEncodingOf(bytes: Buffer): iconv.Encoding | undefined {
  const head = bytes.toString('latin1', 0, 4);
  if (head.endsWith('\0\0')) return 'utf-32le';
  if (head.startsWith('\0\0')) return 'utf-32be';
  if (head.startsWith('\xff\xfe') || head[1] === '\0') return 'utf-16le';
  return head.startsWith('\xfe\xff') || head.startsWith('\0') ? 'utf-16be' : undefined;
}

/** The bytes are believed before the label, which senders often get wrong. */
export function decode(bytes: Buffer, contentType: string): string {
  const encoding =
    wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf8' : codePageOf(bytes, contentType));
  const text = iconv.decode(bytes, encoding);
  let end = text.length;
  // DOS ends a file with Ctrl-Z, and C a string with NUL.
  while (text[end - 1] === '\x1a' || text[end - 1] === '\0') end--;
  // Leading line breaks stay, so that an error names the line that an editor shows.
  return text
    .slice(0, end)
    .trimEnd()
    .replace(/^\s+/, (lead) => lead.replace(/[^\r\n]/g, ''));
}

function codePageOf(bytes: Buffer, contentType: string): iconv.Encoding {
  const raw = bytes.toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(raw.slice(0, 200))?.[1];
  const label = declared ?? /charset="?([\w-]{1,30})/i.exec(contentType)?.[1] ?? 'windows-1252';
  const claimsUnicode = /^utf/i.test(label) || raw.startsWith('\xef\xbb\xbf');
  if (claimsUnicode ? UTF8_SEQUENCE.test(raw) : /1252$/.test(label) && WESTERN_UTF8.test(raw)) {
    throw new Failure(CODES.badRequest, 'The document mixes UTF-8 with another encoding.');
  }
  if (claimsUnicode || /^(iso-?8859-1|latin-?1|(us-)?ascii|ansi)$/i.test(label)) return 'cp1252';
  if (!/base|hex/i.test(label) && iconv.encodingExists(label)) return label;
  throw new Failure(CODES.badRequest, `The encoding ${label} is not known. Send UTF-8.`);
}
