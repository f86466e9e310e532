import type { Attempt } from '@doorstep/service';
import type { WebhookEndpoint, WebhookMessage } from '../generated/client.js';

export type DueMessage = WebhookMessage & { endpoint: WebhookEndpoint };

export interface AttemptResult extends Attempt {
  /** What the receiver wants no more of. */
  readonly stop?: 'message' | 'endpoint';
}

/** What differs between kinds of endpoint. Queues, signing, retries and replays do not. */
export interface EndpointFormat {
  /** The verdict is in the answer's body, and not in its status alone. */
  readonly readsAnswer: boolean;
  write(row: DueMessage): Promise<{ body: string; contentType?: string }>;
  interpret(attempt: Attempt): AttemptResult;
  /** After a failure has been recorded. */
  failed?(row: DueMessage, failure: { failures: number; problem: string }): Promise<void>;
}

const GONE = 410;

export const EVENTS: EndpointFormat = {
  readsAnswer: false,
  write: ({ body }) => Promise.resolve({ body }),
  interpret: (attempt) => (attempt.status === GONE ? { ...attempt, stop: 'endpoint' } : attempt),
};
