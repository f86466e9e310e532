import { type Span, SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { startSpan } from '../tracing.js';
import type { ReceivedEvent } from './received.js';

/** Continues the trace of each event that has one, so that what the handler emits joins it too. */
export async function handleTraced(
  events: readonly ReceivedEvent[],
  handle: (events: readonly ReceivedEvent[]) => Promise<void>,
): Promise<void> {
  const spans: Span[] = [];
  const traced = (event: ReceivedEvent): ReceivedEvent => {
    if (!event.origin.traceparent) return event;
    const { span, traceparent } = startSpan(`process ${event.type}`, {
      kind: SpanKind.CONSUMER,
      parent: event.origin.traceparent,
      attributes: {
        'messaging.destination.name': event.topic,
        'messaging.message.id': event.id,
        'doorstep.correlation_id': event.origin.correlationId,
      },
    });
    spans.push(span);
    return { ...event, origin: { ...event.origin, traceparent } };
  };
  try {
    await handle(events.map(traced));
  } catch (error) {
    for (const span of spans) span.setStatus({ code: SpanStatusCode.ERROR });
    throw error;
  } finally {
    for (const span of spans) span.end();
  }
}
