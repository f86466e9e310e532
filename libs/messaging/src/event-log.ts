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
  stop(): Promise<void>;
}

/** Kafka, or a table in PostgreSQL. Delivery is at least once, and in order for each key. */
export interface EventLog {
  /** Resolves once every record is durable. */
  publish(records: readonly OutgoingRecord[]): Promise<void>;
  subscribe(subscriber: Subscriber): Subscription;
  close(): Promise<void>;
}
