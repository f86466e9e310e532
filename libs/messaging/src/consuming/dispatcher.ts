import { backoffMs, messageOf, pause, Refused, Unreadable } from '@doorstep/kernel';
import { ANY_TYPE, type EventDefinition } from '@doorstep/messages';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { batched } from '../batching.js';
import { isOutage } from '../database/outage.js';
import { type LoggedRecord, MAX_BATCH_RECORDS } from '../event-log.js';
import type { DeadLetters } from './dead-letters.js';
import { ReusedEventIds, withOwnId } from './inbox.js';
import { type Message, readerOf, readMessage, type ReceivedEvent } from './received.js';

export interface Handler {
  readonly events: readonly EventDefinition[];
  readonly takes: 'one' | 'batch';
  handle(events: readonly ReceivedEvent[]): Promise<void>;
}

interface Route {
  readonly handler: Handler;
  readonly read: (message: Message) => ReceivedEvent;
}

interface Routed {
  readonly handler: Handler;
  readonly event: ReceivedEvent;
}

type Work = Routed & { readonly record: LoggedRecord };

interface PartitionBatch {
  readonly records: readonly LoggedRecord[];
  readonly stopping: AbortSignal;
}

/** A larger batch is worth a transaction of its own, beside those of the other partitions. */
const FEW_RECORDS = 200;
/** One is read while the other is written. More would only wait, parsed, and burden the collector. */
const LARGE_BATCHES_AT_ONCE = 2;
/** How often a fault of unknown kind is tried before its message is parked. */
const MAX_TRIES = 4;

/**
 * Hands records to their handlers in order. An outage is waited out for as long as it lasts. A
 * message that can never succeed is parked as a dead letter, and the rest go on.
 */
export class Dispatcher {
  private readonly routes = new Map<string, Route>();
  private readonly topicNames = new Set<string>();
  private readonly limitLargeBatches = pLimit(LARGE_BATCHES_AT_ONCE);
  private readonly batchers = new Map<string, (delivery: PartitionBatch) => Promise<unknown>>();

  constructor(
    private readonly deadLetters: DeadLetters,
    private readonly logger: Logger,
  ) {}

  get topics(): string[] {
    return [...this.topicNames];
  }

  add(handler: Handler): void {
    for (const event of handler.events) {
      this.routes.set(`${event.topic.name}/${event.type}`, { handler, read: readerOf(event) });
      this.topicNames.add(event.topic.name);
    }
  }

  /**
   * The small batches of a topic's partitions are handled as one, since a transaction costs as much
   * as dozens of events. Each partition's records stay in their order.
   */
  async handle(records: readonly LoggedRecord[], stopping: AbortSignal): Promise<void> {
    const topic = records[0]?.topic;
    if (!topic) return;
    if (records.length > FEW_RECORDS) {
      return this.limitLargeBatches(() => this.handleInOrder(records, stopping));
    }
    const batcher = this.batchers.get(topic) ?? batched((all) => this.handleTogether(all));
    this.batchers.set(topic, batcher);
    await batcher({ records, stopping });
  }

  /** Tries a parked message once more. Returns why it failed again, or null if it went through. */
  async replay(record: Pick<LoggedRecord, 'topic' | 'value'>): Promise<string | null> {
    try {
      const routed = this.route(record);
      await routed?.handler.handle([routed.event]).catch((error: unknown) => {
        if (!(error instanceof ReusedEventIds)) throw error;
        return routed.handler.handle([withOwnId(routed.event)]);
      });
      return null;
    } catch (error) {
      if (isOutage(error)) throw error;
      return reasonFor(error);
    }
  }

  private async handleTogether(deliveries: readonly PartitionBatch[]): Promise<never[]> {
    const records = deliveries.flatMap((each) => each.records);
    const stopping = AbortSignal.any(deliveries.map((each) => each.stopping));
    await this.handleInOrder(records, stopping);
    return [];
  }

  private async handleInOrder(
    records: readonly LoggedRecord[],
    stopping: AbortSignal,
  ): Promise<void> {
    let run: Work[] = [];
    for (const record of records) {
      let routed: Routed | null = null;
      try {
        routed = this.route(record);
      } catch (error) {
        await this.park(record, error);
      }
      if (!routed) continue;
      const { handler, event } = routed;
      if (
        run[0]?.handler !== handler ||
        run.length === (handler.takes === 'one' ? 1 : MAX_BATCH_RECORDS)
      ) {
        await this.deliver(run, stopping);
        run = [];
      }
      run.push({ record, handler, event });
    }
    await this.deliver(run, stopping);
  }

  private route({ topic, value }: Pick<LoggedRecord, 'topic' | 'value'>): Routed | null {
    const message = readMessage(value);
    const route =
      this.routes.get(`${topic}/${message.event_type}`) ?? this.routes.get(`${topic}/${ANY_TYPE}`);
    return route ? { handler: route.handler, event: route.read(message) } : null;
  }

  private async deliver(run: readonly Work[], stopping: AbortSignal): Promise<void> {
    const [first] = run;
    if (!first) return;
    for (let outages = 0, faults = 0; ;) {
      stopping.throwIfAborted();
      try {
        await first.handler.handle(run.map((work) => work.event));
        return;
      } catch (error) {
        // Two tills that count alike clash on most events, which halving would find too slowly.
        const reused = new Set(error instanceof ReusedEventIds ? error.events : []);
        const others = run.filter(({ event }) => !reused.has(event));
        if (others.length < run.length) {
          for (const { record, event } of run) {
            if (reused.has(event)) await this.park(record, error, event.origin.correlationId);
          }
          return this.deliver(others, stopping);
        }
        if (isOutage(error)) {
          if (outages++ === 0) this.logger.warn({ err: error }, 'waiting for the database');
        } else if (run.length > 1) {
          // Halving finds one bad message among a thousand in about twenty transactions.
          const half = run.length >> 1;
          await this.deliver(run.slice(0, half), stopping);
          return this.deliver(run.slice(half), stopping);
        } else if (error instanceof Refused || ++faults === MAX_TRIES) {
          return this.park(first.record, error, first.event.origin.correlationId);
        }
        await pause(backoffMs(outages + faults), stopping);
      }
    }
  }

  private async park(record: LoggedRecord, error: unknown, correlationId?: string): Promise<void> {
    await this.deadLetters.park(record, reasonFor(error));
    const { topic, partition, offset } = record;
    this.logger.error(
      { topic, partition, offset: String(offset), correlation_id: correlationId, err: error },
      'parked a dead letter',
    );
  }
}

function reasonFor(error: unknown): string {
  return error instanceof Unreadable ? `The message ${error.message}` : messageOf(error);
}
