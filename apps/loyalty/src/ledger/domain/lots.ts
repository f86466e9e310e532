// A balance is a queue of lots, oldest first. Their points add up to the balance.
import type { Moment } from '../../program/domain/period.js';

export interface Lot {
  /** Null for points that never expire. */
  readonly expiresAt: Moment | null;
  readonly points: number;
  /** How many of its points expired. A refund must not take those a second time. */
  readonly lapsed: number;
}

type Lots = readonly Lot[];

const withoutEmpty = (lots: Lots): Lots => lots.filter((lot) => lot.points + lot.lapsed > 0);

export function add(lots: Lots, points: number, expiresAt: Moment | null): Lots {
  if (points === 0) return lots;
  const index = lots.findLastIndex((lot) => lot.expiresAt === expiresAt);
  const lot = lots[index];
  // Points that never expire have no date to show their age, so they keep their place in the queue.
  if (!lot || (expiresAt === null && index < lots.length - 1)) {
    return [...lots, { expiresAt, points, lapsed: 0 }];
  }
  return lots.with(index, { ...lot, points: lot.points + points });
}

/** Takes what there is, oldest first, but before all from the lots that `isFirst` picks. */
export function take(lots: Lots, points: number, isFirst?: (lot: Lot) => boolean): Lots {
  let wanted = points;
  const drain = (lot: Lot): Lot => {
    const taken = Math.min(wanted, lot.points);
    wanted -= taken;
    return { ...lot, points: lot.points - taken };
  };
  return withoutEmpty(lots.map((lot) => (isFirst?.(lot) ? drain(lot) : lot)).map(drain));
}

/** Expires what is due. The oldest `held` points are promised to checkouts, and wait for them. */
export function lapse(lots: Lots, held: number, now: Moment): { lots: Lots; points: number } {
  let [promised, points] = [held, 0];
  const after = lots.map((lot) => {
    const kept = Math.min(promised, lot.points);
    promised -= kept;
    if (lot.expiresAt === null || lot.expiresAt > now) return lot;
    points += lot.points - kept;
    return { ...lot, points: kept, lapsed: lot.lapsed + lot.points - kept };
  });
  return { lots: after, points };
}

/** Of `wanted` points from one lot, writes off those that it no longer has because they expired. */
export function writeOffExpired(
  lots: Lots,
  wanted: number,
  expiresAt: Moment | null,
): { lots: Lots; points: number } {
  const index = lots.findIndex((lot) => lot.expiresAt === expiresAt);
  const lot = lots[index];
  if (!lot) return { lots, points: 0 };
  const points = Math.min(lot.lapsed, Math.max(0, wanted - lot.points));
  return { lots: withoutEmpty(lots.with(index, { ...lot, lapsed: lot.lapsed - points })), points };
}

/** The lot that expires next after `now`. */
export function nextToExpire(lots: Lots, now: Moment): { at: Moment; points: number } | null {
  let next: { at: Moment; points: number } | null = null;
  for (const { expiresAt: at, points } of lots) {
    if (at !== null && at > now && points > 0 && at < (next?.at ?? Infinity)) next = { at, points };
  }
  return next;
}
