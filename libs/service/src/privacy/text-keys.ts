// The kernel's rules for text, as SQL that gives the same answer under every locale.

/** Unicode's default ignorable code points, which `withoutInvisibles` drops. */
const INVISIBLES = String.raw`[\u00ad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufff8\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]`;

/** Beyond ASCII, in the Latin, Greek, Cyrillic and Armenian scripts. */
const CAPITALS = Array.from({ length: 0x2000 - 0xc0 }, (_, at) =>
  String.fromCharCode(0xc0 + at),
).filter(
  (letter) =>
    /\p{Lu}/u.test(letter) && /[\p{sc=Latn}\p{sc=Grek}\p{sc=Cyrl}\p{sc=Armn}]/u.test(letter),
);
const SMALLS = CAPITALS.map((letter) => letter.toLowerCase().charAt(0));

export function idKey(value: string): string {
  return `regexp_replace(${value}, '${INVISIBLES}', '', 'g')`;
}

export function emailKey(value: string): string {
  const [from, to] = [`${CAPITALS.join('')}ς’\u0307`, `${SMALLS.join('')}σ''`];
  return `lower(trim(CASE WHEN octet_length(${value}) = length(${value}) THEN ${value}
    ELSE translate(normalize(${idKey(value)}, NFC), '${from}', '${to}') END) COLLATE "C")`;
}
