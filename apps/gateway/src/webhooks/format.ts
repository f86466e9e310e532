import type { Attempt } from '@doorstep/service';
import type { WebhookEndpoint, WebhookMessage } from '../generated/client.js';

export type Due = WebhookMessage & { endpoint: WebhookEndpoint };

export interface Verdict extends Attempt {
  /** What the receiver wants no more of. */
  readonly stop?: 'message' | 'endpoint';
}

/** What differs between kinds of endpoint. Queues, signing, retries and replays do not. */
export interface Format {
  write(row: Due): Promise<{ body: string; contentType?: string }>;
  judge(attempt: Attempt): Verdict;
  /** After a failure has been recorded. */
  failed?(row: Due, failure: { failures: number; problem: string }): Promise<void>;
}

const GONE = 410;

export const EVENTS: Format = {
  write: ({ body }) => Promise.resolve({ body }),
  judge: (attempt) => (attempt.status === GONE ? { ...attempt, stop: 'endpoint' } : attempt),
};
