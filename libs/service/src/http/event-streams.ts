import type { ServerResponse } from 'node:http';
import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

export const EVENT_STREAM = 'text/event-stream';

const HEADERS = {
  'content-type': `${EVENT_STREAM}; charset=utf-8`,
  'cache-control': 'no-store',
  // Or nginx would hold events back until its buffer is full.
  'x-accel-buffering': 'no',
  connection: 'close',
};

/** Answers that never finish by themselves. A shutdown ends them rather than waiting for them. */
@Injectable()
export class EventStreams implements BeforeApplicationShutdown {
  private readonly open = new Set<AbortController>();
  private isStopping = false;

  /** `write` must return or throw once `ended` aborts. After any end, a client connects again. */
  async serve(
    reply: FastifyReply,
    write: (response: ServerResponse, ended: AbortSignal) => Promise<void>,
  ): Promise<void> {
    const [response, ending] = [reply.hijack().raw, new AbortController()];
    for (const [name, value] of Object.entries(reply.getHeaders())) {
      if (value !== undefined) response.setHeader(name, value);
    }
    response.once('close', () => ending.abort());
    response.writeHead(200, HEADERS).flushHeaders();
    this.open.add(ending);
    try {
      const isWanted = reply.request.method === 'GET' && !response.destroyed;
      if (isWanted && !this.isStopping) await write(response, ending.signal);
    } catch (error) {
      if (!ending.signal.aborted) reply.log.debug({ err: error }, 'a stream broke off');
    } finally {
      this.open.delete(ending);
      // A client that has stopped reading would never take the end.
      if (response.writableLength > 0) response.destroy();
      else response.end();
    }
  }

  beforeApplicationShutdown(): void {
    this.isStopping = true;
    for (const ending of this.open) ending.abort();
  }
}
