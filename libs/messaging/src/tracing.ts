// A trace travels as a W3C traceparent: in a header, in a change's origin, and in each envelope.
import {
  type Attributes,
  defaultTextMapGetter,
  defaultTextMapSetter,
  isSpanContextValid,
  ROOT_CONTEXT,
  type Span,
  type SpanKind,
  trace,
} from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';

const propagator = new W3CTraceContextPropagator();

export interface Traced {
  readonly span: Span;
  /** For whatever follows from this span. Without an exporter it is the parent's, if any. */
  readonly traceparent: string | undefined;
}

export function startSpan(
  name: string,
  options: { kind: SpanKind; parent: unknown; attributes: Attributes },
): Traced {
  const { kind, parent, attributes } = options;
  const context = propagator.extract(ROOT_CONTEXT, { traceparent: parent }, defaultTextMapGetter);
  const span = trace.getTracer('doorstep').startSpan(name, { kind, attributes }, context);
  const carrier: { traceparent?: string } = {};
  if (isSpanContextValid(span.spanContext())) {
    propagator.inject(trace.setSpan(context, span), carrier, defaultTextMapSetter);
  }
  return { span, traceparent: carrier.traceparent };
}
