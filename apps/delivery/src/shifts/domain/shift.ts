// A shift is scheduled, on, and then ended: by its own end, by a person, or after a day if it has none.
import { accept, DAY_MS, type Decision, MINUTE_MS, refuse } from '@doorstep/kernel';
import { type Fix, judgeFixes } from '../../trails/domain/fixes.js';

export const LONGEST_SHIFT_MS = DAY_MS;
/** Enough to outvote a wrong first fix, and too few to be a trail. */
const FIXES_KEPT = 5;
/** For a device whose clock is a little slow. */
const EARLY_FIX_MS = MINUTE_MS;

export interface Period {
  readonly startsAt: Date;
  readonly endsAt: Date | null;
}

export type ShiftRefusal = 'shift.ends_too_soon' | 'shift.too_long' | 'shift.overlaps';

export function endOf({ startsAt, endsAt }: Period): Date {
  return endsAt ?? new Date(startsAt.getTime() + LONGEST_SHIFT_MS);
}

export function statusOf(shift: Period, now: Date): 'scheduled' | 'on' | 'ended' {
  if (endOf(shift) <= now) return 'ended';
  return shift.startsAt <= now ? 'on' : 'scheduled';
}

export function schedule(shift: Period, others: readonly Period[]): Decision<Period, ShiftRefusal> {
  const length = endOf(shift).getTime() - shift.startsAt.getTime();
  if (length <= 0) return refuse('shift.ends_too_soon');
  if (length > LONGEST_SHIFT_MS) return refuse('shift.too_long');
  const other = others.find((each) => each.startsAt < endOf(shift) && shift.startsAt < endOf(each));
  if (!other) return accept(shift);
  return refuse('shift.overlaps', {
    starts_at: other.startsAt.toISOString(),
    ends_at: endOf(other).toISOString(),
  });
}

/** The newest fixes of a shift, and the newest of them that can be true. None from before it is kept. */
export function followFixes(
  { startsAt }: Period,
  fixes: readonly Fix[],
): { kept: Fix[]; position: Fix | null } {
  const own = fixes.filter((fix) => fix.recordedAt.getTime() >= startsAt.getTime() - EARLY_FIX_MS);
  const distinct = new Map(
    own.map((fix) => [`${fix.recordedAt.getTime()} ${fix.latitude} ${fix.longitude}`, fix]),
  );
  const judged = judgeFixes([...distinct.values()], { since: startsAt });
  const trusted = judged.filter(({ doubt }) => doubt === null).slice(-FIXES_KEPT);
  // One more than the trusted, so that a new track can win.
  const jumps = judged.filter(({ doubt }) => doubt === 'impossible_jump').slice(-FIXES_KEPT - 1);
  return { kept: [...trusted, ...jumps], position: trusted.at(-1) ?? null };
}
