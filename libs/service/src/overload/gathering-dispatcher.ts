import { Dispatcher, type LoggedRecord } from '@doorstep/messaging';
import { gathered } from './gathering.js';

/** A larger batch is worth a transaction of its own, beside those of the other partitions. */
const FEW_RECORDS = 200;

interface Delivery {
  readonly records: readonly LoggedRecord[];
  readonly stopping: AbortSignal;
}

/**
 * Handles the small batches of a topic's partitions as one, since a transaction costs as much as
 * dozens of events. Each partition's records stay in their order.
 */
export class GatheringDispatcher extends Dispatcher {
  private readonly byTopic = new Map<string, (delivery: Delivery) => Promise<unknown>>();

  override async handle(records: readonly LoggedRecord[], stopping: AbortSignal): Promise<void> {
    const topic = records[0]?.topic;
    if (!topic || records.length > FEW_RECORDS) return super.handle(records, stopping);
    const deliver = this.byTopic.get(topic) ?? gathered((all) => this.handleTogether(all));
    this.byTopic.set(topic, deliver);
    await deliver({ records, stopping });
  }

  private async handleTogether(deliveries: readonly Delivery[]): Promise<never[]> {
    const stopping = AbortSignal.any(deliveries.map((each) => each.stopping));
    const records = deliveries.flatMap((each) => each.records);
    await super.handle(records, stopping);
    return [];
  }
}
