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
  /** The open connections end at the server, and their clients are never told. New ones work. */
  failOver(): void;
  /** Nothing passes, and neither end is told: as if the client's machine had lost its power. */
  vanish(): void;
  restore(): void;
  bytesPassed(): number;
  close(): void;
}

/** Stands before a server that the tests started, to stage an outage of it. */
export async function proxyFor(url: string): Promise<OutageProxy> {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  /** The server's end of each connection that still carries anything, and the client's. */
  const links = new Map<Socket, Socket>();
  let state: 'open' | 'one way' | 'cut' | 'silent' = 'open';
  let bytes = 0;
  const keep = (socket: Socket): Socket => {
    sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
  };
  // Half open, or a silent connection would answer its client's goodbye.
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    if (state === 'cut') return void client.resetAndDestroy();
    keep(client);
    if (state === 'silent') return void client.resume();
    const upstream = keep(
      connect({ port: Number(target.port), host: target.hostname, noDelay: true }),
    );
    const join = (from: Socket, to: Socket): void => {
      from.pipe(to);
      from.on('data', (chunk: Buffer) => (bytes += chunk.length));
      from.on('close', () => links.delete(upstream) && to.destroy());
    };
    join(client, upstream);
    join(upstream, client);
    links.set(upstream, client);
    if (state === 'one way') upstream.unpipe().resume();
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');

  const cut = (): void => {
    state = 'cut';
    for (const socket of sockets) socket.destroy();
  };
  /** Returns the server's ends. */
  const silence = (): Socket[] => {
    const upstreams = [...links.keys()];
    for (const socket of [...upstreams, ...links.values()]) socket.unpipe().resume();
    links.clear();
    return upstreams;
  };
  return {
    url: Object.assign(new URL(url), { host: `${LOOPBACK}:${port}` }).href,
    cut,
    loseAnswers() {
      state = 'one way';
      for (const upstream of links.keys()) upstream.unpipe().resume();
    },
    failOver() {
      for (const upstream of silence()) upstream.destroy();
    },
    vanish() {
      state = 'silent';
      silence();
    },
    restore: () => (state = 'open'),
    bytesPassed: () => bytes,
    close() {
      cut();
      server.close();
    },
  };
}
