import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import type { EventLog, Subscriber, Subscription } from '../event-log.js';
import type { Consumption } from './consumes.js';
import type { Dispatcher } from './dispatcher.js';
import { handleTraced } from './traced-handling.js';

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

  get isDead(): boolean {
    return this.subscription?.isDead ?? false;
  }

  lag(): Promise<Map<string, number>> {
    return this.log.lag(this.group, this.dispatcher.topics);
  }

  /** Handles again all that the log still keeps. The inbox skips what this database has seen. */
  replay(stopping?: AbortSignal): Promise<void> {
    return this.log.scan(this.subscriber, stopping);
  }

  private get subscriber(): Subscriber {
    return {
      group: this.group,
      topics: this.dispatcher.topics,
      handle: (records, stopping) => this.dispatcher.handle(records, stopping),
    };
  }

  listen(ready: (error?: Error) => void): void {
    const added = new Set<Consumption['events']>();
    for (const [pattern, callback] of this.messageHandlers) {
      // The first handler's claim in the inbox would hide the event from the second.
      if (callback.next) return ready(new Error(`${pattern} has two handlers; merge them`));
      const { events, takes } = callback.extras as Consumption;
      // Nest lists a handler once for each of its patterns.
      if (added.has(events)) continue;
      added.add(events);
      this.dispatcher.add({
        events,
        takes,
        handle: (received) =>
          handleTraced(received, async (traced) => {
            const result: unknown = await callback(takes === 'one' ? traced[0] : traced);
            await lastValueFrom(this.transformToObservable(result), { defaultValue: undefined });
          }),
      });
    }
    ready();
  }

  /** Joins the consumer group, once `listen` has found the handlers. */
  subscribe(): void {
    if (this.messageHandlers.size > 0) this.subscription = this.log.subscribe(this.subscriber);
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
