import { type Answer, DoorstepClient } from '@doorstep/sdk';

export type Tracking = Answer<'GET /tracking'>;

/** The link's last part is the key to this one delivery. */
export const client = new DoorstepClient({
  url: location.origin,
  key: location.pathname.split('/').filter(Boolean).at(-1),
  retryForMs: 4000,
});
