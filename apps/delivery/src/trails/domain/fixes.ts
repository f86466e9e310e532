// Which of a device's positions and times can be true. A verdict depends only on the set of fixes,
// never on the order in which they came in.
import { distanceMetres, HOUR_MS, isNullIsland, MINUTE_MS, type Position } from '@doorstep/kernel';
import type { DOUBTS } from '@doorstep/messages';

export type Doubt = (typeof DOUBTS)[number];

export interface Fix extends Position {
  readonly recordedAt: Date;
  readonly receivedAt: Date;
}

export interface Expectation {
  /** When the work began, such as an order or a shift. */
  readonly since: Date;
  /** Where the work is, if known. It tells which of two conflicting tracks is the driver's. */
  readonly near?: Position | null;
}

/** Further than any delivery goes. */
export const OUT_OF_RANGE_METRES = 300_000;
const CLOCK_LAG_MS = 30 * MINUTE_MS;
const CLOCK_LEAD_MS = 5 * MINUTE_MS;
const TOP_METRES_AN_HOUR = 200_000;
/** A fix from masts or Wi-Fi can be this far off. */
const SCATTER_METRES = 1000;
/** How many earlier fixes each is compared with, which bounds the work on a trail of noise. */
const [LONGEST_TRIED, LATEST_TRIED] = [32, 8];

export function doubtAboutTime(
  at: Date,
  { since, receivedAt }: { since: Date; receivedAt: Date },
): Doubt | null {
  if (at.getTime() > receivedAt.getTime() + CLOCK_LEAD_MS) return 'in_the_future';
  return at.getTime() < since.getTime() - CLOCK_LAG_MS ? 'too_early' : null;
}

/** What can be told from the fix alone. */
export function doubtAboutFix(fix: Fix, { since }: Expectation): Doubt | null {
  return isNullIsland(fix)
    ? 'null_island'
    : doubtAboutTime(fix.recordedAt, { since, receivedAt: fix.receivedAt });
}

type Sighting = Omit<Fix, 'receivedAt'>;

export function canReach(from: Sighting, to: Sighting): boolean {
  const hours = Math.abs(to.recordedAt.getTime() - from.recordedAt.getTime()) / HOUR_MS;
  return distanceMetres(from, to) <= SCATTER_METRES + hours * TOP_METRES_AN_HOUR;
}

export function compareFixes(a: Sighting, b: Sighting): number {
  const byTime = a.recordedAt.getTime() - b.recordedAt.getTime();
  return byTime || a.latitude - b.latitude || a.longitude - b.longitude;
}

/** One device's fixes, oldest first, each with what is wrong with it. */
export function judgeFixes<T extends Fix>(
  fixes: readonly T[],
  expected: Expectation,
): (T & { doubt: Doubt | null })[] {
  const judged = fixes
    .toSorted(compareFixes)
    .map((fix) => ({ ...fix, doubt: doubtAboutFix(fix, expected) }));
  const possible = judged.filter(({ doubt }) => doubt === null);
  const track = likeliestTrack(possible, expected.near);
  for (const fix of possible) if (!track.has(fix)) fix.doubt = 'impossible_jump';
  return judged;
}

interface Track {
  readonly end: Fix;
  readonly before: Track | undefined;
  readonly length: number;
}

/**
 * The most fixes that one vehicle could have passed through, so a wrong first fix is outvoted like
 * any other. A track that ends within range comes first, and of two as long the earlier.
 */
function likeliestTrack(sorted: readonly Fix[], near: Expectation['near']): Set<Fix> {
  const [all, longest]: [Track[], Track[]] = [[], []];
  const unextended = new Set<Track>();
  for (const end of sorted) {
    const leadsHere = (track: Track): boolean => canReach(track.end, end);
    const before = longest.find(leadsHere) ?? all.slice(-LATEST_TRIED).findLast(leadsHere);
    const track = { end, before, length: (before?.length ?? 0) + 1 };
    if (before) unextended.delete(before);
    unextended.add(track);
    all.push(track);
    longest.splice(longest.findLastIndex(({ length }) => length >= track.length) + 1, 0, track);
    longest.splice(LONGEST_TRIED);
  }
  const isFar = ({ end }: Track): number =>
    Number(near && distanceMetres(end, near) > OUT_OF_RANGE_METRES) || 0;
  const [best] = [...unextended].sort((a, b) => isFar(a) - isFar(b) || b.length - a.length);
  const fixes = new Set<Fix>();
  for (let track = best; track; track = track.before) fixes.add(track.end);
  return fixes;
}
