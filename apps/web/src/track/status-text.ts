import { MINUTE_MS } from '@doorstep/kernel';
import { clockTime, soon } from '../shared/browser.js';
import type { Tracking } from './link.js';

/** When it should come, and how that stands to the promise. */
export function timingOf({
  eta,
  promised_at,
  late,
}: Pick<Tracking, 'eta' | 'promised_at' | 'late'>): { text: string; isBehind: boolean } {
  const expected = eta && `Expected at about ${soon(eta)}.`;
  if (!promised_at) return { text: expected ?? '', isBehind: false };
  const promise = soon(promised_at);
  const isSlipping = eta !== null && Date.parse(eta) - Date.parse(promised_at) >= MINUTE_MS;
  if (!late && !isSlipping)
    return { text: `${expected ?? ''} Promised for ${promise}.`.trim(), isBehind: false };
  // A late order's estimate that is no later than the promise is out of date.
  const outlook = isSlipping
    ? `We now expect it at about ${soon(eta)}.`
    : 'We have no new time yet.';
  const apology = late ? 'Sorry, your order is late.' : 'Sorry, your order may be late.';
  return { text: `${apology} We promised it for ${promise}. ${outlook}`, isBehind: true };
}

export function statusTextOf({ status, arrived_at, delivered_at, late }: Tracking): {
  title: string;
  note: string;
  step: number;
} {
  switch (status) {
    case 'pending':
      return { title: 'We have your order', note: 'It is waiting for a driver.', step: 1 };
    case 'assigned':
      return { title: 'A driver has your order', note: 'It will be on its way soon.', step: 2 };
    case 'in_transit':
      if (arrived_at)
        return { title: 'Your driver is here', note: 'Show them your code.', step: 3 };
      return {
        title: 'On its way',
        note: 'Keep this page open.',
        step: 3,
      };
    case 'delivered':
      return {
        title: 'Delivered',
        note: delivered_at
          ? `Handed over at ${clockTime(delivered_at)}.${late ? ' Sorry that it was late.' : ''}`
          : '',
        step: 4,
      };
    case 'failed':
      return { title: 'We could not deliver it', note: 'Please contact the restaurant.', step: 0 };
    case 'cancelled':
      return {
        title: 'This delivery was cancelled',
        note: 'Please contact the restaurant if that is a surprise.',
        step: 0,
      };
  }
}
