// Keys for comparing and searching text. Keep the text itself as it was typed, and compute its key
// here and not in SQL: under the C locale, PostgreSQL's lower() and ILIKE know only ASCII.

const INVISIBLES = /\p{Default_Ignorable_Code_Point}/gu;
const APOSTROPHES = /[‘’‚‛′‵ʹʻʼ`´＇｀]/gu;
const QUOTES = /[“”„‟″‶ʺ«»]|''/gu;
const DASHES = /\p{Dash}/gu;

/** Drops what a paste brings along unseen: direction marks, zero-width spaces, soft hyphens, BOMs. */
export function withoutInvisibles(text: string): string {
  return text.replace(INVISIBLES, '');
}

const DIGIT = /\p{Nd}/u;

/** Unicode keeps each script's digits in order from zero, in runs of ten that may adjoin. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first -= 1;
  return String((code - first) % 10);
}

/** Writes the digits of any script as 0 to 9. */
export function withAsciiDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, asciiDigit);
}

/** Equal for two texts that differ only in case, normal form, spacing or style of punctuation. */
export function comparable(text: string): string {
  // Before NFKC, which would turn ´ into a space and an accent.
  const plain = withoutInvisibles(text).replace(APOSTROPHES, "'").replace(QUOTES, '"');
  return foldCase(plain.normalize('NFKC'))
    .normalize('NFC')
    .replace(DASHES, '-')
    .replaceAll('⁄', '/')
    .replace(/\s+/gu, ' ')
    .trim();
}

/** JavaScript has no case folding. The trip through upper case joins ß with SS, and ı with I. */
function foldCase(text: string): string {
  return text
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replaceAll('i\u0307', 'i');
}

/**
 * Marks that people leave out when they type. Those of other scripts are kept, since they make
 * another letter: ガ is not カ, й is not и, and a Hindi or Thai vowel is a mark.
 */
const OPTIONAL_MARKS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}е])\p{Mn}+|ـ/gu;

/** Latin letters that Unicode does not decompose. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  æ: 'ae',
  ð: 'd',
  đ: 'd',
  ħ: 'h',
  ł: 'l',
  ø: 'o',
  œ: 'oe',
  þ: 'th',
  ŧ: 't',
};

/** Like `comparable`, and without accents or apostrophes. For finding text, never for telling it apart. */
export function searchable(text: string): string {
  return comparable(text)
    .normalize('NFD')
    .replace(OPTIONAL_MARKS, '')
    .replaceAll("'", '')
    .replace(/[^\p{ASCII}]/gu, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .normalize('NFC');
}

/** What a text's `searchable` form must all hold, in any order, for a search to find it. */
export function searchWords(query: string): string[] {
  return searchable(query).split(' ');
}

/** Whether a search for `query` finds `text`. */
export function matchesSearch(text: string, query: string): boolean {
  const key = searchable(text);
  return searchWords(query).every((word) => key.includes(word));
}

/** Equal for `LS6 1AB` and `ls61ab`, and for `100-0001` and `1000001`. */
export function postalCodeKey(text: string): string {
  return comparable(text).replace(/[ .-]/g, '').toUpperCase();
}
