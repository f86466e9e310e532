import { randomInt } from 'node:crypto';
import { connect, createServer } from 'node:net';
import getPort from 'get-port';

export const LOOPBACK = '127.0.0.1';

/**
 * Picks from below the range that systems use for outgoing connections, so that nothing takes the
 * port by chance while its process starts or restarts.
 */
export function freePort(): Promise<number> {
  const port = Array.from({ length: 100 }, () => randomInt(15_000, 32_000));
  return getPort({ host: LOOPBACK, port });
}

/** Why nothing can listen on the port, as an error code, or null if something can. */
export function whyPortIsUnusable(port: number): Promise<string | null> {
  return new Promise((resolve) => {
    const server = createServer();
    server.on('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(null)));
  });
}

export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}
