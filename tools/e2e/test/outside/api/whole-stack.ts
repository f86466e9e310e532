import { once } from 'node:events';
import { createServer } from 'node:http';
import { INNER_SERVICES } from '@doorstep/messages';
import { createEventLog, Deployment } from '@doorstep/testing';

export const SETTINGS = {
  NOTIFICATIONS_READABLE: 'true',
  WEBHOOKS_ALLOW_PRIVATE: 'true',
  RATE_LIMIT_PER_MINUTE: '1000000',
  ANONYMOUS_RATE_LIMIT_PER_MINUTE: '1000000',
};

export async function startWholeStack() {
  return Deployment.start(INNER_SERVICES, await createEventLog('embedded'), SETTINGS);
}

/** A server on loopback. Unless told otherwise, it takes whatever is posted to it. */
export async function startMock(answer = async () => undefined) {
  const server = createServer((request, response) => {
    request.resume();
    answer(request.url).then(
      (body) => response.end(JSON.stringify(body)),
      (error) => response.writeHead(500).end(String(error.stack)),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
