// A day of deliveries as Grubhub's public instances describe one (Reyes, Erera, Savelsbergh,
// Sahasrabudhe and O'Neil, 2018). Times are whole minutes, and places are metres on a plane.

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface DayOrder {
  readonly id: string;
  readonly restaurantId: string;
  readonly from: Point;
  readonly to: Point;
  readonly placedAt: number;
  readonly readyAt: number;
}

export interface DayDriver {
  readonly id: string;
  readonly place: Point;
  readonly onAt: number;
  readonly offAt: number;
}

export interface Day {
  readonly metresPerMinute: number;
  readonly pickupMinutes: number;
  readonly dropoffMinutes: number;
  /** An order that takes longer from click to door is late. */
  readonly targetMinutes: number;
  readonly orders: readonly DayOrder[];
  readonly drivers: readonly DayDriver[];
}

/** The day with more drivers, who start at the busiest restaurant and work for all of it. */
export function withExtraDrivers(day: Day, count: number): Day {
  const byRestaurant = [...Map.groupBy(day.orders, (order) => order.restaurantId).values()];
  const place = byRestaurant.sort((a, b) => b.length - a.length)[0]?.[0]?.from;
  if (!place) return day;
  const offAt = day.drivers.reduce((last, driver) => Math.max(last, driver.offAt), 0);
  const extra = Array.from({ length: count }, (_, at) => ({
    id: `extra-${at + 1}`,
    place,
    onAt: 0,
    offAt,
  }));
  return { ...day, drivers: [...day.drivers, ...extra] };
}
