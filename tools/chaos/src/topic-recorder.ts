import { CHANGE_TOPICS, type Envelope, envelope, type Topic, TOPICS } from '@doorstep/messages';
import type { EventLog, LoggedRecord } from '@doorstep/messaging';

const GROUP = 'witness';
const REPEATED_OF_EACH_TOPIC = 20;
const CHANGES = CHANGE_TOPICS.map(({ name }) => name);
const EVENTS = [...CHANGES, TOPICS.frontOfHouse.name, TOPICS.notifications.name];
const FOLLOWED = [...EVENTS, TOPICS.restaurantMenus.name];

const read = ({ value }: LoggedRecord): Envelope => envelope.parse(JSON.parse(value.toString()));

/** Reads Kafka as an outside subscriber would, all through the run. */
export class TopicRecorder {
  /** By position, since the faults make Kafka hand records over again. */
  private readonly records = new Map<string, LoggedRecord>();

  constructor(
    private readonly log: EventLog,
    cleanUp: AsyncDisposableStack,
  ) {
    const subscription = log.subscribe({
      group: GROUP,
      topics: FOLLOWED,
      handle: (records) => {
        for (const record of records) {
          this.records.set(`${record.topic}/${record.partition}/${record.offset}`, record);
        }
        return Promise.resolve();
      },
    });
    cleanUp.defer(() => subscription.stop().finally(() => log.close()));
  }

  /** Each change that a context announced, once, however often it was published. */
  changes(): Envelope[] {
    return [
      ...new Map(
        this.on(CHANGES)
          .map(read)
          .map((e) => [e.event_id, e]),
      ).values(),
    ];
  }

  /** What the tills were sent, in the order that it came. */
  tillRecords(): Envelope[] {
    return this.on([TOPICS.restaurantMenus.name]).map(read);
  }

  count({ name }: Topic): number {
    return this.on([name]).length;
  }

  /** How many records repeat an earlier one. Every consumer of their topic was handed both. */
  repeats(): number {
    const ids = this.on(EVENTS).map((record) => read(record).event_id);
    return ids.length - new Set(ids).size;
  }

  async repeatLatest(): Promise<number> {
    const latest = EVENTS.flatMap((topic) => this.on([topic]).slice(-REPEATED_OF_EACH_TOPIC));
    await this.log.publish(latest);
    return latest.length;
  }

  /** Fails while the broker is away. */
  async unread(): Promise<number> {
    return [...(await this.log.lag(GROUP, FOLLOWED)).values()].reduce((sum, lag) => sum + lag, 0);
  }

  private on(topics: readonly string[]): LoggedRecord[] {
    return [...this.records.values()].filter(({ topic }) => topics.includes(topic));
  }
}
