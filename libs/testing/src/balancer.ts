import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort, LOOPBACK } from '@doorstep/local';

export interface Balancer {
  readonly url: string;
  /** The ports that get no new connections. */
  readonly unready: Set<number>;
  close(): void;
}

/** Like a Kubernetes Service: each new connection goes to the next replica that is listening. */
export async function balance(ports: readonly number[]): Promise<Balancer> {
  const unready = new Set<number>();
  let turn = 0;
  const forward = (client: Socket, first: number, tries: number): void => {
    const port = ports[(first + tries) % ports.length];
    if (port === undefined || tries === ports.length) return void client.destroy();
    const tryNext = (): void => forward(client, first, tries + 1);
    if (unready.has(port)) return tryNext();
    const upstream = connect({ port, host: LOOPBACK, noDelay: true });
    upstream.once('error', tryNext).once('connect', () => {
      upstream.off('error', tryNext).on('error', () => client.destroy());
      client.on('close', () => upstream.destroy());
      client.pipe(upstream).pipe(client);
    });
  };
  const server = createServer({ noDelay: true }, (client) =>
    forward(
      client.on('error', () => undefined),
      turn++,
      0,
    ),
  );
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');
  return { url: `http://${LOOPBACK}:${port}`, unready, close: () => server.close() };
}
