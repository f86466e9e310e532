// A rush at the tenant's own restaurants. The planner works in real time, so it is the cooking and
// the ways that are short, and the drivers who are fast.
import { randomInt } from 'node:crypto';
import { distanceMetres, pause, SECOND_MS } from '@doorstep/kernel';
import { ApiError } from '@doorstep/sdk';
import { cancelOnline, orderOnline, payAtTable } from '../ordering-systems.js';
import { inTurn, type Order, type Participants, reaches, type Script } from '../participants.js';
import { checkOut } from './checkout.js';
import { CAPACITY, Dispatch, type Mode } from './dispatch.js';
import { fillCart, type Restaurant } from './restaurants.js';
import { ShiftDriver } from './shift-driver.js';

/** The fastest that a vehicle can be said to be. */
const VEHICLE = { type: 'car', speed_kmh: 130, capacity: CAPACITY } as const;
const COOKING_MS = [3000, 8000] as const;
const DELAY = { oneIn: 6, ms: 4 * SECOND_MS };
/** Restaurants that are further apart share no driver. */
const NEIGHBOUR_METRES = 5000;

function neighbourOf(home: Restaurant, all: readonly Restaurant[]): Restaurant[] {
  const away = ({ position }: Restaurant): number => distanceMetres(home.position, position);
  const near = all.filter((other) => other !== home && away(other) <= NEIGHBOUR_METRES);
  return near.sort((a, b) => away(a) - away(b)).slice(0, 1);
}

export class Rush {
  private readonly drivers: ShiftDriver[];
  private readonly dispatch: Dispatch;

  constructor(
    private readonly participants: Participants,
    private readonly restaurants: readonly Restaurant[],
    mode: Mode,
    interrupted: AbortSignal,
  ) {
    const { operator, drivers } = participants;
    this.drivers = drivers.map((phone, at) => new ShiftDriver(phone, inTurn(restaurants, at)));
    this.dispatch = new Dispatch(operator, this.drivers, mode, interrupted);
  }

  /** The drivers are on shift while `work` runs, and are then cashed up. */
  async duringShifts(work: () => Promise<void>): Promise<void> {
    const { operator } = this.participants;
    const [shiftIds, over]: [string[], AbortController] = [[], new AbortController()];
    const dispatching = this.dispatch.run(over.signal);
    try {
      for (const [at, driver] of this.drivers.entries()) {
        const path = { id: driver.id };
        // Each restaurant's second driver, its fourth and so on also serve the next one.
        const isShared = Math.floor(at / this.restaurants.length) % 2 === 1;
        const served = [
          driver.home,
          ...(isShared ? neighbourOf(driver.home, this.restaurants) : []),
        ];
        await operator.call('PATCH /drivers/{id}', { path, body: { vehicle: VEHICLE } });
        const body = { location_ids: served.map(({ id }) => id) };
        shiftIds.push((await operator.call('POST /drivers/{id}/shifts', { path, body })).id);
        await driver.report();
      }
      await work();
    } finally {
      over.abort();
      await dispatching;
      for (const id of shiftIds) {
        const { expected } = await operator.call('GET /shifts/{id}/cash-up', { path: { id } });
        const body = { counted: expected };
        await operator.call('POST /shifts/{id}/cash-up', { path: { id }, body });
      }
    }
  }

  /** Resolves with how the order ended. */
  async play(script: Script): Promise<string> {
    const [{ shop }, { orderId, number, ending }] = [this.participants, script];
    const restaurant = inTurn(this.restaurants, number);
    if (ending === 'paid at a table' || ending === 'picked up') {
      const purchase = { ...fillCart(restaurant), locationId: restaurant.id };
      await (ending === 'picked up' ? orderOnline : payAtTable)(shop, script, purchase);
      return ending;
    }
    const { inCheckout } = this.dispatch;
    inCheckout.add(orderId);
    let order: Order | null;
    try {
      order = await checkOut(this.participants, restaurant, script);
      if (!order) return 'refused a quote';
      if (ending === 'cancelled') {
        await cancelOnline(shop, script);
        await reaches(this.participants, orderId, 'cancelled');
        return ending;
      }
    } finally {
      inCheckout.delete(orderId);
    }
    const done = Promise.withResolvers();
    const cooked = this.cook(order, number).catch(done.reject);
    return (await this.dispatch.deliver({ order, ending, restaurant, cooked, done })) ?? ending;
  }

  /** The kitchen says when the food will be ready, and now and then has to put that back. */
  private async cook({ id }: Order, number: number): Promise<void> {
    const waits = [randomInt(...COOKING_MS), ...(number % DELAY.oneIn === 1 ? [DELAY.ms] : [])];
    for (const ms of waits) {
      const body = { ready_at: new Date(Date.now() + ms).toISOString() };
      await this.participants.shop
        .call('POST /delivery-orders/{id}/ready', { path: { id }, body })
        .catch((error: unknown) => {
          // It has been cancelled meanwhile.
          if (!(error instanceof ApiError && error.code === 'delivery.wrong_status')) throw error;
        });
      await pause(ms);
    }
  }
}
