/** Below Kafka's default limit of 1 MiB for a batch, with room for its framing. */
export const MAX_RECORD_BYTES = 900_000;

/** The most records that a subscriber is handed at once. */
export const MAX_BATCH_RECORDS = 1000;

export interface OutgoingRecord {
  readonly topic: string;
  readonly key: string;
  readonly value: string | Buffer;
}

export interface LoggedRecord {
  readonly topic: string;
  readonly partition: number;
  readonly offset: bigint;
  readonly key: string;
  readonly value: Buffer;
}

export interface Subscriber {
  /** Members of one group share the records. A new group starts at the oldest one kept. */
  readonly group: string;
  readonly topics: readonly string[];
  /** Gets records of one partition, in order. If it rejects, they are delivered again. */
  handle(records: readonly LoggedRecord[], stopping: AbortSignal): Promise<void>;
}

export interface Subscription {
  /** False while the log cannot be reached. The subscription reconnects by itself. */
  readonly connected: boolean;
  /** True while it keeps crashing although the log can be reached. */
  readonly isDead: boolean;
  stop(): Promise<void>;
}

/** Kafka, or a table in PostgreSQL. Delivery is at least once, and in order for each key. */
export interface EventLog {
  /** Resolves once every record is durable. After `stopping`, it begins no further request. */
  publish(records: readonly OutgoingRecord[], stopping?: AbortSignal): Promise<void>;
  subscribe(subscriber: Subscriber): Subscription;
  /** Hands over all that the topics hold now, from the oldest record kept, and moves no group. */
  scan(reader: Subscriber, stopping?: AbortSignal): Promise<void>;
  /** How many records of each topic the group has yet to handle. */
  lag(group: string, topics: readonly string[]): Promise<Map<string, number>>;
  close(): Promise<void>;
}
