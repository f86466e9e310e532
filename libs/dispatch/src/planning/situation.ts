// What the planner is told. Times and durations are seconds. A place is whatever `travel` takes.

export interface WaitingOrder<Place> {
  readonly id: string;
  readonly restaurantId: string;
  readonly from: Place;
  readonly to: Place;
  readonly readyAt: number;
  readonly promisedAt: number | null;
  /** For an order whose door is only a guess, so that no other is held up by it. */
  readonly travelsAlone?: boolean;
  /** Drivers who must not get it. */
  readonly declinedBy?: readonly string[];
}

export interface Driver<Place> {
  readonly id: string;
  /** Where they will be at `freeAt`. */
  readonly place: Place;
  /** When their shift starts or their present work ends. In the past if they are free. */
  readonly freeAt: number;
  /** No pickup may be later. */
  readonly offAt: number;
  /** How many orders they can carry. */
  readonly capacity: number;
  /** Where they collect. Null for anywhere. */
  readonly restaurantIds: readonly string[] | null;
}

export interface Conditions<Place> {
  readonly now: number;
  /** At a counter or a door. The food changes hands halfway through. */
  readonly pickupSeconds: number;
  readonly dropoffSeconds: number;
  readonly travel: (from: Place, to: Place, driver: Driver<Place>) => number;
}

export interface Situation<Place> extends Conditions<Place> {
  /** A trip that can start this much later with no loss is left for the next plan. */
  readonly nextPlanSeconds: number;
  readonly orders: readonly WaitingOrder<Place>[];
  readonly drivers: readonly Driver<Place>[];
}
