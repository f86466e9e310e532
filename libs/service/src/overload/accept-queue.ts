import type { Server } from 'node:net';

/** The system cuts this down to its own limit. Node asks for 511, which one burst fills. */
export const LISTEN_BACKLOG = 65_535;

/** A burst passes within this time, and a few slow turns do not make this many connections. */
const BACKED_UP = { ms: 2000, connections: 16 };

/**
 * Tells when new connections queue faster than they are let in. Node accepts one in each turn of its
 * event loop, and a flood makes the turns long, so those callers would time out before any count of
 * requests saw them. The queue cannot be read, but a turn that accepts none shows that it is empty.
 */
export function watchAcceptQueue(server: Pick<Server, 'on'>): () => boolean {
  let [since, accepted] = [0, 0];

  const afterTurn = (before: number): void => {
    if (accepted > before) setImmediate(afterTurn, accepted);
    else accepted = 0;
  };
  server.on('connection', () => {
    if (accepted++ > 0) return;
    since = performance.now();
    setImmediate(afterTurn, 0);
  });
  return () => accepted >= BACKED_UP.connections && performance.now() - since >= BACKED_UP.ms;
}
