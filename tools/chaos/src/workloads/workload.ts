import { isRecord } from '@doorstep/kernel';
import type { Envelope } from '@doorstep/messages';
import { exactlyOnce, type Finding } from '../checks/finding.js';
import type { SeededRandom } from '../seeded-random.js';
import type { TopicRecorder } from '../topic-recorder.js';

/** One kind of client. It keeps its own record of what it was told. */
export interface Workload {
  readonly name: string;
  readonly clients: number;
  /** The mean rest between two steps of a lane, which leaves restarting processes some CPU. */
  readonly restMs: number;
  /** `ref` is new for each step. A step that throws fails the run. */
  step(ref: string, random: SeededRandom): Promise<unknown>;
  /** Holds that record against what is there, once all is calm. */
  check(recorder: TopicRecorder): Promise<Finding[]>;
}

export const WHOLE_PAGES = { limit: 200 };

/** Kafka has one event of each type for each of `expected`, which the payload's `field` names. */
export function announcedOnce(
  changes: readonly Envelope[],
  types: readonly string[],
  field: string,
  expected: readonly string[],
): Finding[] {
  const found = changes.flatMap(({ event_type, payload }) =>
    types.includes(event_type) && isRecord(payload)
      ? `${event_type} of ${String(payload[field])}`
      : [],
  );
  const wanted = types.flatMap((type) => expected.map((key) => `${type} of ${key}`));
  return exactlyOnce(`events on Kafka (${types.join(', ')})`, wanted, found);
}
