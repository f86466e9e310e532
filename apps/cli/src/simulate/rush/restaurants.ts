// The tenant's restaurants, and made-up carts and addresses for them.
import { randomInt } from 'node:crypto';
import { formatMoney, type Money, parseMoney, type Position } from '@doorstep/kernel';
import type { Answer, DoorstepClient } from '@doorstep/sdk';
import type { Purchase } from '../ordering-systems.js';
import { inTurn } from '../participants.js';

type Zone = Answer<'GET /delivery-zones/{location_id}'>['zones'][number];

export interface Restaurant {
  readonly id: string;
  readonly city: string;
  readonly position: Position;
  readonly zones: readonly Zone[];
  readonly dishes: readonly { name: string; price: string }[];
}

/** Customers live this close, so that a trip takes seconds at a speed that can be true. */
const REACH_METRES = 600;
const METRES_A_DEGREE = 111_195;
const WITHOUT_A_MENU = [{ name: 'Dish of the day', price: '14' }];

const anyOf = <T>(choices: readonly T[]): T => inTurn(choices, randomInt(choices.length));
const amountOf = (written: string | null): Money => parseMoney(written ?? 0) ?? 0n;

/** The first of those that have zones. */
export async function findRestaurants(
  operator: DoorstepClient,
  most: number,
): Promise<Restaurant[]> {
  const restaurants: Restaurant[] = [];
  for await (const { location_id: id, zones } of operator.each('GET /delivery-zones')) {
    if (zones.length === 0) continue;
    const { address } = await operator.call('GET /locations/{id}', { path: { id } });
    if (address?.latitude == null || address.longitude == null) continue;
    const menu = await operator.call('GET /locations/{id}/menu', { path: { id } });
    const dishes = menu.items.filter(({ available, price }) => available && amountOf(price) > 0n);
    restaurants.push({
      id,
      zones,
      city: address.city,
      position: { latitude: address.latitude, longitude: address.longitude },
      dishes: dishes.length > 0 ? dishes : WITHOUT_A_MENU,
    });
    if (restaurants.length === most) break;
  }
  return restaurants;
}

/** One to three dishes, and more where a zone's minimum needs them. */
export function fillCart(
  { dishes }: Restaurant,
  minimum: string | null = null,
): Required<Pick<Purchase, 'items' | 'amount'>> {
  const quantities = new Map<Restaurant['dishes'][number], number>();
  let total = 0n;
  for (let wanted = randomInt(1, 4); wanted > 0 || total < amountOf(minimum); wanted--) {
    const dish = anyOf(dishes);
    quantities.set(dish, (quantities.get(dish) ?? 0) + 1);
    total += amountOf(dish.price);
  }
  const items = [...quantities].map(([{ name, price }, quantity]) => ({ name, price, quantity }));
  return { items, amount: formatMoney(total) };
}

export function between(from: Position, to: Position, share: number): Position {
  return {
    latitude: from.latitude + share * (to.latitude - from.latitude),
    longitude: from.longitude + share * (to.longitude - from.longitude),
  };
}

/** Likely to be in a zone, which a quote decides. A polygon need not hold its restaurant. */
export function guessHome({ position, zones }: Restaurant, nearby: boolean): Position {
  const { radius_metres, polygon } = anyOf(zones);
  if (polygon && !nearby) {
    const rings = polygon.type === 'Polygon' ? polygon.coordinates : anyOf(polygon.coordinates);
    const corner = (): Position => {
      const [longitude = 0, latitude = 0] = anyOf(inTurn(rings, 0));
      return { latitude, longitude };
    };
    return between(between(corner(), corner(), Math.random()), corner(), Math.random());
  }
  const metres = Math.min(radius_metres ?? Infinity, REACH_METRES) * (0.3 + 0.65 * Math.random());
  const [degrees, bearing] = [metres / METRES_A_DEGREE, 2 * Math.PI * Math.random()];
  const narrowing = Math.cos((position.latitude * Math.PI) / 180);
  return {
    latitude: position.latitude + degrees * Math.cos(bearing),
    longitude: position.longitude + (degrees * Math.sin(bearing)) / narrowing,
  };
}
