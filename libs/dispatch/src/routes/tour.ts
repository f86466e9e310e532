/** Place 0 is the start, the last place is the end, and the stops lie between. */
export interface Problem {
  readonly size: number;
  /** Row by row: the cost from `a` to `b` is at `a * size + b`. */
  readonly costs: Float64Array;
  /** The place that must come before each place, which has a lower number. 0 for none. */
  readonly pickups: Int32Array;
}

/**
 * A path from place 0 to the last place, which prices a change in constant time. Costs need not be
 * the same both ways, so it keeps running totals in each direction.
 */
export class Tour {
  readonly places: Int32Array;
  private readonly positions: Int32Array;
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;

  constructor(
    private readonly problem: Problem,
    places: readonly number[],
  ) {
    this.places = Int32Array.from(places);
    this.positions = new Int32Array(places.length);
    this.forward = new Float64Array(places.length);
    this.backward = new Float64Array(places.length);
    this.measureFrom(1);
  }

  get length(): number {
    return this.forward[this.problem.size - 1] ?? 0;
  }

  placeAt(position: number): number {
    return this.places[position] ?? 0;
  }

  positionOf(place: number): number {
    return this.positions[place] ?? 0;
  }

  /** Drives `first` to `last` backwards, if that adds less than `allowance` and breaks no rule. */
  reverse(first: number, last: number, allowance: number): void {
    if (first < 1 || last > this.problem.size - 2 || first >= last) return;
    const { forward, backward } = this;
    const before = (forward[last + 1] ?? 0) - (forward[first - 1] ?? 0);
    const inside = (backward[last] ?? 0) - (backward[first] ?? 0);
    const after = this.leg(first - 1, last) + inside + this.leg(first, last + 1);
    if (after - before >= allowance || this.hasPickupWithin(first, last, first, last)) return;
    this.flip(first, last);
    this.measureFrom(first);
  }

  /** Exchanges the stretch from `first` to `middle` with the one after it, on the same terms. */
  exchange(first: number, middle: number, last: number, allowance: number): void {
    if (first < 1 || last > this.problem.size - 2 || first > middle || middle >= last) return;
    const before =
      this.leg(first - 1, first) + this.leg(middle, middle + 1) + this.leg(last, last + 1);
    const after =
      this.leg(first - 1, middle + 1) + this.leg(last, first) + this.leg(middle, last + 1);
    if (after - before >= allowance || this.hasPickupWithin(middle + 1, last, first, middle))
      return;
    this.flip(first, middle);
    this.flip(middle + 1, last);
    this.flip(first, last);
    this.measureFrom(first);
  }

  private leg(from: number, to: number): number {
    return this.problem.costs[this.placeAt(from) * this.problem.size + this.placeAt(to)] ?? 0;
  }

  /** Whether a stop between `from` and `to` has its pickup between `low` and `high`. */
  private hasPickupWithin(from: number, to: number, low: number, high: number): boolean {
    for (let at = from; at <= to; at++) {
      const pickup = this.positionOf(this.problem.pickups[this.placeAt(at)] ?? 0);
      if (pickup >= low && pickup <= high) return true;
    }
    return false;
  }

  private flip(first: number, last: number): void {
    for (let low = first, high = last; low < high; low++, high--) {
      const place = this.placeAt(low);
      this.places[low] = this.placeAt(high);
      this.places[high] = place;
    }
  }

  private measureFrom(first: number): void {
    for (let at = first; at < this.problem.size; at++) {
      this.positions[this.placeAt(at)] = at;
      this.forward[at] = (this.forward[at - 1] ?? 0) + this.leg(at - 1, at);
      this.backward[at] = (this.backward[at - 1] ?? 0) + this.leg(at, at - 1);
    }
  }
}
