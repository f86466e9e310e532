import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import type { EventLog, Subscription } from '../event-log.js';
import type { Consumption } from './consumes.js';
import type { Dispatcher } from './dispatcher.js';

/** Connects a service's `@Consumes` handlers to the event log, as one consumer group. */
export class EventTransport extends Server implements CustomTransportStrategy {
  override readonly propagatesEventHandlerErrors = true;
  private subscription: Subscription | undefined;

  constructor(
    private readonly group: string,
    private readonly log: EventLog,
    private readonly dispatcher: Dispatcher,
  ) {
    super();
  }

  get connected(): boolean {
    return this.subscription?.connected ?? this.messageHandlers.size === 0;
  }

  listen(ready: (error?: Error) => void): void {
    for (const [pattern, callback] of this.messageHandlers) {
      // The first handler's claim in the inbox would hide the event from the second.
      if (callback.next) return ready(new Error(`${pattern} has two handlers; merge them`));
      const { events, takesBatches } = callback.extras as Consumption;
      this.dispatcher.add({
        events,
        takesBatches,
        handle: async (batch) => {
          const result: unknown = await callback(takesBatches ? batch : batch[0]);
          await lastValueFrom(this.transformToObservable(result), { defaultValue: undefined });
        },
      });
    }
    if (this.messageHandlers.size > 0) {
      this.subscription = this.log.subscribe({
        group: this.group,
        topics: this.dispatcher.topics,
        handle: (records, stopping) => this.dispatcher.handle(records, stopping),
      });
    }
    ready();
  }

  async close(): Promise<void> {
    await this.subscription?.stop();
  }

  on(): never {
    throw new Error('This transport has no events of its own; read `connected`');
  }

  unwrap(): never {
    throw new Error('This transport hides its client; inject the event log');
  }
}
