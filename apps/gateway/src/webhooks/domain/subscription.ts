import { PLATFORM_TENANT } from '@doorstep/kernel';
import { CHANGE_TOPICS, PUBLISHED_EVENTS, type Topic, TOPICS } from '@doorstep/messages';

/** These are frequent or no tenant's own, so an endpoint gets them only if it names their type. */
const BY_NAME_ONLY: readonly Topic[] = [TOPICS.deliveryLocations, TOPICS.anchoring];

export const WEBHOOK_TOPICS: readonly Topic[] = [...CHANGE_TOPICS, ...BY_NAME_ONLY];

const OFFERED = PUBLISHED_EVENTS.filter((event) => WEBHOOK_TOPICS.includes(event.topic));

export interface FeedEntry {
  readonly tenantId: string;
  readonly topic: string;
  readonly type: string;
}

export function isChange({ topic }: Pick<FeedEntry, 'topic'>): boolean {
  return CHANGE_TOPICS.some(({ name }) => name === topic);
}

/** A pattern is a type, or the start of one followed by `*`. */
function matches(pattern: string, event: Omit<FeedEntry, 'tenantId'>): boolean {
  if (!pattern.endsWith('*')) return pattern === event.type;
  return isChange(event) && event.type.startsWith(pattern.slice(0, -1));
}

export function typesMatching(pattern: string): string[] {
  return OFFERED.filter(({ topic, type }) => matches(pattern, { topic: topic.name, type })).map(
    ({ type }) => type,
  );
}

export function isSubscribed(
  endpoint: { readonly tenantId: string; readonly eventTypes: readonly string[] },
  event: FeedEntry,
): boolean {
  const isEveryones = event.tenantId === PLATFORM_TENANT && event.topic === TOPICS.anchoring.name;
  if (event.tenantId !== endpoint.tenantId && !isEveryones) return false;
  const patterns = endpoint.eventTypes.length > 0 ? endpoint.eventTypes : ['*'];
  return patterns.some((pattern) => matches(pattern, event));
}
