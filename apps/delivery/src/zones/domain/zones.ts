import {
  accept,
  type Decision,
  type Hours,
  isWithinHours,
  type Money,
  parseMoney,
  refuse,
  type WallTime,
} from '@doorstep/kernel';

/** GeoJSON (RFC 7946): a position is a longitude and then a latitude. */
export type Area =
  | { type: 'Polygon'; coordinates: number[][][] }
  | { type: 'MultiPolygon'; coordinates: number[][][][] };

/** Stored and shown as it is. It has a radius or a polygon. */
export type Zone = Readonly<{
  name: string;
  fee: string;
  minimum_order: string | null;
  radius_metres: number | null;
  polygon: Area | null;
  hours: Pick<Hours, keyof Hours>[];
}>;

/** Of one zone or, with none, of them all. With no end it lasts until someone resumes. */
export type Pause = Readonly<{ zone: string | null; until: string | null }>;

export type ZoneRefusal =
  'quote.out_of_area' | 'quote.closed' | 'quote.paused' | 'quote.below_minimum';

export function pausesAt(pauses: readonly Pause[], at: Date): Pause[] {
  return pauses.filter(({ until }) => until === null || new Date(until) > at);
}

/**
 * The first of the zones that hold a place counts. One that is outside its hours is passed over, so
 * that lunch and dinner can be two zones, but a pause or a minimum is never a way to a dearer zone.
 */
export function chooseZone(
  holding: readonly Zone[],
  order: {
    readonly local: WallTime;
    readonly pauses: readonly Pause[];
    readonly value: Money | null;
  },
): Decision<Zone, ZoneRefusal> {
  if (holding.length === 0) return refuse('quote.out_of_area');
  const zone = holding.find(({ hours }) => isWithinHours(hours, order.local));
  if (!zone) return refuse('quote.closed');
  if (order.pauses.some((pause) => (pause.zone ?? zone.name) === zone.name))
    return refuse('quote.paused');
  const minimum = zone.minimum_order ?? '0';
  if (order.value !== null && order.value < (parseMoney(minimum) ?? 0n)) {
    return refuse('quote.below_minimum', { minimum });
  }
  return accept(zone);
}
