import { startSpan, type Traced } from '@doorstep/messaging';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import type { FastifyInstance } from 'fastify';
import type { Metrics } from './metrics.js';

declare module 'fastify' {
  interface FastifyRequest {
    traced: Traced | undefined;
  }
}

/** Counts, times and traces each request by its route. A URL could hold a token or an address. */
export function observeRequests(server: FastifyInstance, metrics: Metrics): void {
  const durations = metrics.histogram('http_request_duration_seconds', 'Answered requests', {
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
    labelNames: ['method', 'route', 'status'],
  });
  server.decorateRequest('traced');

  server.addHook('onRequest', (request, reply, done) => {
    const { url: route = 'unknown', config } = request.routeOptions;
    if (config.allow === 'probe') return done();
    const { method } = request;
    const traced = startSpan(`${method} ${route}`, {
      kind: SpanKind.SERVER,
      parent: request.headers.traceparent,
      attributes: {
        'http.request.method': method,
        'http.route': route,
        'doorstep.correlation_id': request.id,
      },
    });
    request.traced = traced;
    // Unlike the onResponse hook, this also fires when the caller hangs up.
    reply.raw.once('close', () => {
      const status = reply.statusCode;
      durations.observe({ method, route, status }, reply.elapsedTime / 1000);
      traced.span.setAttribute('http.response.status_code', status);
      if (status >= 500) traced.span.setStatus({ code: SpanStatusCode.ERROR });
      traced.span.end();
    });
    done();
  });
}
