import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { pause, SECOND_MS } from '@doorstep/kernel';
import { type Caller, EventStreams } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Database } from '../database.js';
import { MessageListener } from './message-listener.js';
import { visibleTo, waitingFor } from './messages.js';
import { viewMessage } from './schemas.js';

const HEARTBEAT_MS = 15 * SECOND_MS;
const BATCH = 200;

/** Messages as server-sent events. A stream holds no database connection while it waits. */
@Injectable()
export class MessageStreams {
  constructor(
    private readonly db: Database,
    private readonly listener: MessageListener,
    private readonly streams: EventStreams,
  ) {}

  /** With no `after`, it starts with what is waiting to be read. */
  async serve(
    caller: Caller,
    { driverId, after }: { driverId: string | undefined; after: bigint | undefined },
    reply: FastifyReply,
  ): Promise<void> {
    const reach = visibleTo(caller, driverId);
    const newest = await this.db.message.findFirst({ where: reach, orderBy: { position: 'desc' } });
    const liveAfter = after ?? newest?.position ?? 0n;
    const wanted = { ...reach, OR: [{ position: { gt: liveAfter } }, waitingFor(caller)] };

    await this.streams.serve(reply, async (response, ended) => {
      let news = new AbortController();
      const ring = (): void => news.abort();
      ended.addEventListener('abort', ring);
      const stopListening = this.listener.listen(caller.tenantId, caller.subject ?? driverId, ring);
      try {
        for (let cursor = after ?? 0n; !ended.aborted;) {
          news = new AbortController();
          const rows = await this.db.message.findMany({
            where: { ...wanted, position: { gt: cursor } },
            orderBy: { position: 'asc' },
            take: BATCH,
          });
          const events = rows.map(
            (row) => `id: ${row.position}\ndata: ${JSON.stringify(viewMessage(row))}\n\n`,
          );
          cursor = rows.at(-1)?.position ?? cursor;
          const isCaughtUp = rows.length < BATCH;
          if (isCaughtUp && cursor < liveAfter) cursor = liveAfter;
          // The heartbeat has an id, so that a client which has had no message yet can resume too.
          if (isCaughtUp) events.push(`: heartbeat\nid: ${cursor}\n\n`);
          await write(response, events.join(''), ended);
          if (isCaughtUp) await pause(HEARTBEAT_MS, news.signal);
        }
      } finally {
        stopListening();
      }
    });
  }
}

async function write(response: ServerResponse, text: string, signal: AbortSignal): Promise<void> {
  if (!signal.aborted && !response.write(text)) await once(response, 'drain', { signal });
}
