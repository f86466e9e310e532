import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { freePort, LOOPBACK } from '@doorstep/local';
import {
  type Lag,
  laggingNode,
  type RpcAnswer,
  type RpcCall,
  type RpcFault,
} from './rpc-faults.js';

export interface RpcProxy {
  readonly url: string;
  /** Answers as a node that is `blocks` behind the newest block, until `restore`. */
  lag(blocks: number, options?: Lag): void;
  /** Puts these between the client and the node, the first nearest to the client, until `restore`. */
  stage(...faults: RpcFault[]): void;
  restore(): void;
  /** How many calls it has answered, of one method or of all. */
  callsAnswered(method?: string): number;
  close(): void;
}

/** Stands before an Anvil that the tests started, to stage the faults of a hosted node. */
export async function rpcProxyFor(url: string): Promise<RpcProxy> {
  let faults: readonly RpcFault[] = [];
  const answered = new Map<string | undefined, number>();

  const forward = async ({ method, params }: RpcCall): Promise<RpcAnswer> => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const headers = { 'content-type': 'application/json' };
    return (await (await fetch(url, { method: 'POST', headers, body })).json()) as RpcAnswer;
  };
  const through = ([fault, ...rest]: readonly RpcFault[], call: RpcCall): Promise<RpcAnswer> =>
    fault ? fault(call, (next) => through(rest, next)) : forward(call);
  const answer = async (request: unknown): Promise<unknown> => {
    if (Array.isArray(request)) return Promise.all(request.map(answer));
    const { id, method, params = [] } = request as { id: unknown; method: string; params?: [] };
    const reply = await through(faults, { method, params });
    for (const key of [method, undefined]) answered.set(key, (answered.get(key) ?? 0) + 1);
    return { ...reply, jsonrpc: '2.0', id };
  };

  const server = createServer((request, response) => {
    // As a hosted node does, so that a page can ask it.
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'content-type');
    if (request.method === 'OPTIONS') return void response.end();
    json(request)
      .then(answer)
      .then(
        (body) => response.setHeader('content-type', 'application/json').end(JSON.stringify(body)),
        () => response.writeHead(502).end(),
      );
  });
  const port = await freePort();
  await once(server.listen(port, LOOPBACK), 'listening');

  return {
    url: `http://${LOOPBACK}:${port}`,
    lag: (blocks, options) => (faults = [laggingNode(blocks, options)]),
    stage: (...staged) => (faults = staged),
    restore: () => (faults = []),
    callsAnswered: (method) => answered.get(method) ?? 0,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
