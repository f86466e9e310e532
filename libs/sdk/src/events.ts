import { isRecord, parseJson } from '@doorstep/kernel';
import { signWebhook, verifyWebhook } from './webhooks.js';

/** The least that an event has. Doorstep's own add `tenant_id`, `correlation_id` and more. */
export interface Event<Payload = unknown> {
  readonly event_id: string;
  readonly event_type: string;
  readonly occurred_at: string;
  readonly payload: Payload;
}

/** Keep the result and send that again on a retry: its id is what makes a repeat harmless. */
export function buildEvent<Payload>(
  type: string,
  payload: Payload,
  { id = crypto.randomUUID(), at = new Date() }: { id?: string; at?: Date } = {},
): Event<Payload> {
  return { event_id: id, event_type: type, occurred_at: at.toISOString(), payload };
}

/** An event as a signed request, ready for `fetch`. Sign afresh for each attempt. */
export function signEvent(
  event: Event,
  keys: readonly string[],
): { method: 'POST'; headers: Record<string, string>; body: string } {
  const body = JSON.stringify(event);
  const signature = signWebhook({ id: event.event_id, body }, keys);
  return { method: 'POST', headers: { 'content-type': 'application/json', ...signature }, body };
}

/** The event in a signed request. Throws `WebhookRefused` unless one of the keys signed it lately. */
export function verifyEvent(
  request: Parameters<typeof verifyWebhook>[0],
  keys: readonly string[],
): Event & Readonly<Record<string, unknown>> {
  verifyWebhook(request, keys);
  const { body } = request;
  const event = parseJson(typeof body === 'string' ? body : new TextDecoder().decode(body));
  if (isRecord(event)) {
    const { event_id, event_type, occurred_at, payload } = event;
    if (
      typeof event_id === 'string' &&
      typeof event_type === 'string' &&
      typeof occurred_at === 'string'
    ) {
      return { ...event, event_id, event_type, occurred_at, payload };
    }
  }
  throw new TypeError('The body is signed, but is not an event');
}
