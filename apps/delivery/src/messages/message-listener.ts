import { EventEmitter, once } from 'node:events';
import { Loop, startHeartbeat } from '@doorstep/messaging';
import { LOGGER, type Logger } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import pg from 'pg';

const RECONNECTED = 'reconnected';

/** Listens for new messages from every replica, on one connection that the first stream opens. */
@Injectable()
export class MessageListener implements OnApplicationShutdown {
  private readonly listeners = new EventEmitter().setMaxListeners(0);
  private loop: Loop | undefined;

  constructor(
    @Inject(pg.Pool) private readonly pool: pg.Pool,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Calls `notify` whenever there may be a new message for a driver, or for any of them. Returns how to stop. */
  listen(tenantId: string, driverId: string | undefined, notify: () => void): () => void {
    const run = (stopping: AbortSignal): Promise<void> => this.relay(stopping);
    this.loop ??= new Loop({ name: 'message-listener', everyMs: 1000, logger: this.logger, run });
    const name = driverId === undefined ? tenantId : `${tenantId}/${driverId}`;
    this.listeners.on(name, notify).on(RECONNECTED, notify);
    return () => void this.listeners.off(name, notify).off(RECONNECTED, notify);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.loop?.stop();
  }

  private async relay(stopping: AbortSignal): Promise<void> {
    const client = await this.pool.connect();
    const heartbeat = startHeartbeat(client);
    client.on('notification', ({ payload = '' }) => {
      this.listeners.emit(payload);
      this.listeners.emit(payload.slice(0, payload.indexOf('/')));
    });
    try {
      await client.query('LISTEN messages');
      this.listeners.emit(RECONNECTED);
      await once(client, 'end', { signal: AbortSignal.any([stopping, heartbeat.lost]) });
    } finally {
      heartbeat.stop();
      // Closing the connection ends the listening.
      client.release(true);
    }
  }
}
