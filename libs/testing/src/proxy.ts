import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort, LOOPBACK } from '@doorstep/local';

export interface OutageProxy {
  /** The URL that was given, through the proxy. */
  readonly url: string;
  /** Drops every connection, and each new one until `restore`. */
  cut(): void;
  /** Until `cut`, what clients send reaches the server, and nothing comes back. */
  loseAnswers(): void;
  restore(): void;
  bytesPassed(): number;
  close(): void;
}

/** Stands before a server that the tests started, to stage an outage of it. */
export async function proxyFor(url: string): Promise<OutageProxy> {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  const upstreams = new Set<Socket>();
  let state: 'open' | 'one way' | 'cut' = 'open';
  let bytes = 0;
  const server = createServer({ noDelay: true }, (client) => {
    if (state === 'cut') return void client.resetAndDestroy();
    const upstream = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    const join = (from: Socket, to: Socket): void => {
      sockets.add(from);
      from.on('error', () => undefined).pipe(to);
      from.on('data', (chunk: Buffer) => (bytes += chunk.length));
      from.on('close', () => {
        sockets.delete(from);
        upstreams.delete(from);
        to.destroy();
      });
    };
    join(client, upstream);
    join(upstream, client);
    upstreams.add(upstream);
    if (state === 'one way') upstream.unpipe().resume();
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');

  const cut = (): void => {
    state = 'cut';
    for (const socket of sockets) socket.destroy();
  };
  return {
    url: Object.assign(new URL(url), { host: `${LOOPBACK}:${port}` }).href,
    cut,
    loseAnswers() {
      state = 'one way';
      for (const upstream of upstreams) upstream.unpipe().resume();
    },
    restore: () => (state = 'open'),
    bytesPassed: () => bytes,
    close() {
      cut();
      server.close();
    },
  };
}
