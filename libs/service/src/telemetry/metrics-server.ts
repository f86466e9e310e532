import { once } from 'node:events';
import { createServer } from 'node:http';
import { collectDefaultMetrics } from 'prom-client';
import type { Metrics } from './metrics.js';

/** Serves /metrics on a port of its own, which no ingress leads to. Returns how to stop it. */
export async function serveMetrics(
  { registry }: Metrics,
  address: { host: string; port: number },
): Promise<() => void> {
  // The default of 10 ms would wake an idle service a hundred times a second.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 1000 });
  const server = createServer((request, response) => {
    if (request.url !== '/metrics') return void response.writeHead(404).end();
    registry.metrics().then(
      (text) => response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  await once(server.listen(address), 'listening');
  return () => server.close().closeAllConnections();
}
