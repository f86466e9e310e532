import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort, LOOPBACK } from '@doorstep/local';
import type { Envelope } from '@doorstep/messages';
import type { DoorstepClient } from '@doorstep/sdk';
import { exactlyOnce, type Finding, noneLost } from './finding.js';
import { eventually } from './services.js';

const POSTED = ['delivery.confirmed', 'menu.release_published', 'order.closed'];

/** Starts a webhook receiver. What it returns holds the feed, the audit trail and it against Kafka. */
export async function subscribe(
  client: DoorstepClient,
  cleanUp: AsyncDisposableStack,
): Promise<(changes: readonly Envelope[]) => Promise<Finding[]>> {
  const received = new Set<string>();
  const server = createServer((request, response) => {
    received.add(String(request.headers['webhook-id']));
    request.resume().on('end', () => response.end());
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');
  cleanUp.defer(() => server.close().closeAllConnections());
  const { id } = await client.call('POST /webhook-endpoints', {
    body: { url: `http://${LOOPBACK}:${port}/`, event_types: POSTED },
  });

  return async (changes) => {
    const all = changes.map(({ event_id }) => event_id);
    const posted = changes.filter((e) => POSTED.includes(e.event_type)).map((e) => e.event_id);
    await eventually(() => posted.filter((eventId) => !received.has(eventId)));

    const query = { limit: 200 };
    const feed = client.each('GET /events', { query });
    const trail = client.each('GET /audit', { query });
    const queue = client.each('GET /webhook-endpoints/{id}/messages', { path: { id }, query });
    return [
      ...exactlyOnce('events in the feed', all, await Array.fromAsync(feed, (e) => e.event_id)),
      ...exactlyOnce('audit entries', all, await Array.fromAsync(trail, (entry) => entry.id)),
      ...exactlyOnce('webhooks queued', posted, await Array.fromAsync(queue, (m) => m.event_id)),
      noneLost('webhooks received', posted, received),
    ];
  };
}
