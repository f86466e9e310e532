// Which releases are in force, where and when. Nothing is stored for a location: its menu follows
// from this timeline and its zone, which is why one row's change reaches every location at once.
import { startOfDay } from '../../calendar.js';

export interface Publication {
  readonly id: string;
  readonly name: string;
  /** The order of publishing. */
  readonly sequence: number;
  readonly effectiveDate: string;
  readonly publishedAt: Date;
  /** Null when each location switches at its own midnight. */
  readonly effectiveAt: Date | null;
  readonly rolledBackAt: Date | null;
  /** Each time at which some of its dishes gained allergens, in order. */
  readonly revisedAt: readonly Date[];
}

/** Every release that was ever published, in the order of publishing. */
export type Timeline = readonly Publication[];

export type Schedule = Pick<Publication, 'effectiveDate' | 'publishedAt' | 'effectiveAt'>;

/** The releases that make up one chain-wide menu. */
export interface Edition {
  /** In the order of publishing: for each item, the last one that has it counts. */
  readonly releaseIds: readonly string[];
  /** For each of them, how often it had been revised. */
  readonly revisions: readonly number[];
  /** The one that took effect last. */
  readonly releaseId: string | null;
}

export function scheduleOf(
  release: { effectiveDate: string; rollout: 'simultaneous' | 'local_date' },
  homeZone: string,
  now: Date,
): Schedule {
  const local = { effectiveDate: release.effectiveDate, publishedAt: now, effectiveAt: null };
  if (release.rollout === 'local_date') return local;
  return { ...local, effectiveAt: new Date(startIn(local, homeZone)) };
}

/** In epoch milliseconds. A date that has passed means at once: the past is never rewritten. */
export function startIn(schedule: Schedule, zone: string): number {
  const { effectiveAt, effectiveDate, publishedAt } = schedule;
  if (effectiveAt) return effectiveAt.getTime();
  return Math.max(publishedAt.getTime(), startOfDay(effectiveDate, zone).getTime());
}

export function standing(timeline: Timeline): Publication[] {
  return timeline.filter(({ rolledBackAt }) => rolledBackAt === null);
}

export function editionAt(timeline: Timeline, zone: string, at: Date): Edition {
  const inForce = timeline.filter(
    (release) =>
      startIn(release, zone) <= at.getTime() &&
      (!release.rolledBackAt || release.rolledBackAt > at),
  );
  const last = inForce.toSorted((a, b) => startIn(a, zone) - startIn(b, zone)).at(-1);
  const revisions = inForce.map(({ revisedAt }) => revisedAt.filter((it) => it <= at).length);
  return { releaseIds: inForce.map(({ id }) => id), revisions, releaseId: last?.id ?? null };
}

/** When the menu next changes in one of these zones with no further request. */
export function nextStart(timeline: Timeline, zones: readonly string[], after: Date): Date | null {
  const next = standing(timeline)
    .flatMap((release) => zones.map((zone) => startIn(release, zone)))
    .reduce((first, start) => (start > after.getTime() ? Math.min(first, start) : first), Infinity);
  return next === Infinity ? null : new Date(next);
}

export function lastChangeOf(timeline: Timeline): Date {
  return timeline
    .flatMap(({ publishedAt, rolledBackAt, revisedAt }) => [
      rolledBackAt ?? publishedAt,
      ...revisedAt,
    ])
    .reduce((last, at) => (at > last ? at : last), new Date(0));
}
