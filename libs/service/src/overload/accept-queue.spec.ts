import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { waitFor } from '@doorstep/kernel';
import { jest } from '@jest/globals';
import { watchAcceptQueue } from './accept-queue.js';

afterEach(() => jest.restoreAllMocks());

/** Queues connections all at once. Gives the verdict as each is accepted, and once all are. */
async function verdictsOn({ connections, msForEach }) {
  let now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  const [server, verdicts] = [createServer(), []];
  const isBackedUp = watchAcceptQueue(server);
  server.on('connection', () => {
    verdicts.push(isBackedUp());
    now += msForEach;
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const open = () => connect(server.address().port, '127.0.0.1');
  const sockets = Array.from({ length: connections }, open);
  await waitFor('all to be accepted', () => verdicts.length === connections);
  await setImmediate().then(setImmediate);
  for (const socket of sockets) socket.destroy();
  server.close();
  return { firstBackedUp: verdicts.indexOf(true), afterwards: isBackedUp() };
}

test.each([
  ['a queue that lasts is backed up until it is empty', { connections: 40, msForEach: 100 }, 20],
  ['a burst that is soon let in is not', { connections: 100, msForEach: 5 }, -1],
  ['nor are a few connections on a slow machine', { connections: 8, msForEach: 3000 }, -1],
])('%s', async (_, queue, firstBackedUp) => {
  expect(await verdictsOn(queue)).toEqual({ firstBackedUp, afterwards: false });
});
