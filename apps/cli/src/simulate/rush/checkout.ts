import type { Position } from '@doorstep/kernel';
import { type Answer, ApiError, type DoorstepClient } from '@doorstep/sdk';
import { orderOnline } from '../ordering-systems.js';
import { CUSTOMER, type Order, type Participants, reaches, type Script } from '../participants.js';
import { fillCart, guessHome, type Restaurant } from './restaurants.js';

const GUESSES = { nearby: 4, inAll: 20 };

/** Null if the restaurant is closed or paused, or no address was found in its zones. */
async function findCustomer(
  shop: DoorstepClient,
  restaurant: Restaurant,
): Promise<{ home: Position; quote: Answer<'POST /delivery-quotes'> } | null> {
  for (let guess = 0; guess < GUESSES.inAll; guess++) {
    const home = guessHome(restaurant, guess < GUESSES.nearby);
    try {
      const body = { location_id: restaurant.id, destination: home };
      return { home, quote: await shop.call('POST /delivery-quotes', { body }) };
    } catch (error) {
      if (!(error instanceof ApiError && error.code.startsWith('quote.'))) throw error;
      if (error.code !== 'quote.out_of_area') break;
    }
  }
  return null;
}

/** Half come as online ordering's events, and half name their quote. One in five pays at the door. */
export async function checkOut(
  participants: Participants,
  restaurant: Restaurant,
  script: Script,
): Promise<Order | null> {
  const [{ shop }, { orderId, number, customerId }] = [participants, script];
  const found = await findCustomer(shop, restaurant);
  if (!found) return null;
  const { home, quote } = found;
  const address = { street: `${number + 1} Example Street`, city: restaurant.city, ...home };
  const cart = fillCart(restaurant, quote.minimum_order);
  const paysAtDoor = number % 5 === 0;

  if (number % 2 === 1) {
    await orderOnline(shop, script, { ...cart, locationId: restaurant.id, address, paysAtDoor });
    return reaches(participants, orderId, null);
  }
  return shop.call('POST /delivery-orders', {
    body: {
      order_id: orderId,
      quote_id: quote.id,
      customer: { ...CUSTOMER, id: customerId },
      destination: address,
      items: [...cart.items],
      amount_due: paysAtDoor ? cart.amount : '0',
    },
  });
}
