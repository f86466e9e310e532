import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { startSpan } from '../tracing.js';
import type { ReceivedEvent } from './received.js';

/** Continues the trace of each event that has one, so that what the handler emits joins it too. */
export async function handleTraced(
  events: readonly ReceivedEvent[],
  handle: (events: readonly ReceivedEvent[]) => Promise<void>,
): Promise<void> {
  if (!events.some(({ origin }) => origin.traceparent)) return handle(events);
  const traced = events.map((event) => {
    if (!event.origin.traceparent) return { event, span: null };
    const { span, traceparent } = startSpan(`process ${event.type}`, {
      kind: SpanKind.CONSUMER,
      parent: event.origin.traceparent,
      attributes: {
        'messaging.destination.name': event.topic,
        'messaging.message.id': event.id,
        'doorstep.correlation_id': event.origin.correlationId,
      },
    });
    return { event: { ...event, origin: { ...event.origin, traceparent } }, span };
  });
  try {
    await handle(traced.map(({ event }) => event));
  } catch (error) {
    for (const { span } of traced) span?.setStatus({ code: SpanStatusCode.ERROR });
    throw error;
  } finally {
    for (const { span } of traced) span?.end();
  }
}
