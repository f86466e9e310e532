import { accept, type Decision, HOUR_MS, MINUTE_MS, refuse } from '@doorstep/kernel';

export const CODE_LIFETIME_MS = 10 * MINUTE_MS;
export const CODE_TRIES = 5;
/** Each new code brings new tries, so these are limited too. */
const CODES_AN_HOUR = 5;

/** The times at which codes went out in the last hour, this one included. */
export function sendCode(
  sentAt: readonly Date[],
  now: Date,
): Decision<Date[], 'recipient.too_many_codes'> {
  const recent = sentAt.filter((at) => now.getTime() - at.getTime() < HOUR_MS);
  const [oldest = now] = recent;
  if (recent.length < CODES_AN_HOUR) return accept([...recent, now]);
  const retry_after = Math.ceil((oldest.getTime() + HOUR_MS - now.getTime()) / 1000);
  return refuse('recipient.too_many_codes', { limit: CODES_AN_HOUR, retry_after });
}

/** The tries that are left once this one is spent. */
export function spendTry(
  code: { codeTriesLeft: number; codesSentAt: readonly Date[] },
  now: Date,
): Decision<number, 'recipient.no_code'> {
  const ageMs = now.getTime() - (code.codesSentAt.at(-1)?.getTime() ?? 0);
  if (code.codeTriesLeft === 0 || ageMs > CODE_LIFETIME_MS) return refuse('recipient.no_code');
  return accept(code.codeTriesLeft - 1);
}
