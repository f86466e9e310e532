/** Where a sent transaction stands. `pending` and `mined` may be true of another with its nonce. */
export type SendOutcome = 'accepted' | 'pending' | 'mined';

// Clients share no error codes, so their words must do. Spaces and case are ignored.
const HARMLESS: readonly (readonly [SendOutcome, RegExp])[] = [
  ['pending', /alreadyknown|^knowntransaction|:knowntransaction|alreadyimported/],
  ['pending', /existingtxwithsamehash|couldnotreplaceexistingtx/],
  ['pending', /replacement(transaction)?underpriced|replacementnotallowed/],
  ['pending', /ownnoncealreadyused|anothertransactionwithsamenonce/],
  ['mined', /nonce(is)?toolow|oldnonce/],
];

/** What a node means by refusing a transaction, or null if it is a fault. */
export function outcomeOfRefusal(message: string): SendOutcome | null {
  const words = message.toLowerCase().replaceAll(/[\s_]/g, '');
  return HARMLESS.find(([, pattern]) => pattern.test(words))?.[0] ?? null;
}
