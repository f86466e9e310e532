// Gets waiting orders to simulated drivers. The tenant may have other orders and drivers too: no
// simulated driver keeps one of those orders, and none of those drivers is left with a made-up trip.
import { MINUTE_MS, pause } from '@doorstep/kernel';
import { type Answer, ApiError, type DoorstepClient } from '@doorstep/sdk';
import type { Job, ShiftDriver } from './shift-driver.js';

export type Mode = Answer<'GET /dispatch-policy'>['mode'];
type Trip = Answer<'GET /trips/{id}'>;

const LOOK_EVERY_MS = 400;
/** How often a waiting order is read, in case a person has dealt with it. */
const REREAD_MS = 10_000;
/** With every driver idle for so long, the planner is not going to give out what still waits. */
const STALLED_MS = 3 * MINUTE_MS;
const DECLINE_ONE_IN = 10;
/** In orders. */
export const CAPACITY = 3;

/** False if the trip has moved on meanwhile. The planner then makes another. */
async function answer(
  client: DoorstepClient,
  { id }: Trip,
  action: 'assign' | 'dismiss' | 'accept' | 'decline',
): Promise<boolean> {
  try {
    await client.post(`/trips/${id}/${action}`);
    return true;
  } catch (error) {
    if (error instanceof ApiError && error.code.startsWith('trip.')) return false;
    throw error;
  }
}

export class Dispatch {
  /** The numbers of simulated orders that are not ready for `deliver` yet. */
  readonly inCheckout = new Set<string>();
  private readonly waiting = new Map<string, Job>();
  private readonly declined = new WeakSet<Job>();
  private offers = 0;
  private busyAt = Date.now();

  constructor(
    private readonly operator: DoorstepClient,
    private readonly drivers: readonly ShiftDriver[],
    private readonly mode: Mode,
    private readonly interrupted: AbortSignal,
  ) {}

  /** Resolves when the job is done, with null, or else with what became of it instead. */
  async deliver(job: Job): Promise<'cancelled' | 'taken over by someone else' | null> {
    const path = { id: job.order.id };
    const [ended, since] = [new AbortController(), Date.now()];
    const end = (): void => ended.abort();
    job.done.promise.then(end, end);
    this.waiting.set(path.id, job);
    try {
      while (this.waiting.has(path.id)) {
        await pause(REREAD_MS, AbortSignal.any([ended.signal, this.interrupted]));
        if (ended.signal.aborted || !this.waiting.has(path.id)) break;
        if (this.interrupted.aborted) {
          this.waiting.delete(path.id);
          const body = { reason: 'The simulation was stopped' };
          await this.operator.call('POST /delivery-orders/{id}/cancel', { path, body });
          return 'cancelled';
        }
        const order = await this.operator.call('GET /delivery-orders/{id}', { path });
        if (!this.waiting.has(path.id)) break;
        const isOffered = order.status === 'assigned' && order.trip_id !== null;
        if (order.status !== 'pending' && !isOffered) return 'taken over by someone else';
        if (Date.now() - Math.max(since, this.busyAt) > STALLED_MS)
          throw new Error(`It got no driver. ${order.dispatch_note ?? ''}`);
      }
    } finally {
      this.waiting.delete(path.id);
    }
    await job.done.promise;
    return null;
  }

  /** A fault fails the orders that are waiting, and later ones get their own chance. */
  async run(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      if (this.drivers.some(({ trips }) => trips > 0)) this.busyAt = Date.now();
      await (this.mode === 'manual' ? this.assignByHand() : this.answerTrips()).catch(
        (error: unknown) => {
          for (const { done } of this.waiting.values()) done.reject(error);
        },
      );
      await pause(LOOK_EVERY_MS, stopping);
    }
  }

  /** Each free driver gets the oldest orders of their restaurant. */
  private async assignByHand(): Promise<void> {
    for (const driver of this.drivers.filter(({ trips }) => trips === 0)) {
      const own = [...this.waiting.values()].filter((job) => job.restaurant === driver.home);
      const assigned: Job[] = [];
      for (const job of own.slice(0, CAPACITY)) {
        const path = { id: job.order.id };
        if (!this.waiting.has(path.id)) continue;
        // Assigning would take it from whoever a person has chosen.
        const { status } = await this.operator.call('GET /delivery-orders/{id}', { path });
        if (status !== 'pending' || !this.waiting.delete(path.id)) continue;
        await this.operator
          .call('POST /delivery-orders/{id}/assign', { path, body: { driver_id: driver.id } })
          .then(() => assigned.push(job), job.done.reject);
      }
      const [first, ...rest] = assigned;
      if (first) driver.take([first, ...rest]);
    }
  }

  private async answerTrips(): Promise<void> {
    const each = async (
      status: Trip['status'],
      work: (trip: Trip) => Promise<unknown>,
    ): Promise<unknown> => {
      const trips: Trip[] = [];
      for await (const trip of this.operator.each('GET /trips', { query: { status } }))
        trips.push(trip);
      return Promise.all(trips.map(work));
    };
    if (this.mode === 'suggest') await each('suggested', (trip) => this.review(trip));
    await each('offered', (trip) => this.offer(trip));
  }

  private partsOf(trip: Trip): { driver?: ShiftDriver; jobs: Job[]; isAllOurs: boolean } {
    const jobs = trip.stops.flatMap((stop) => this.waiting.get(stop.delivery_order_id) ?? []);
    const driver = this.drivers.find(({ id }) => id === trip.driver_id);
    return { driver, jobs, isAllOurs: jobs.length === trip.stops.length };
  }

  private async review(trip: Trip): Promise<void> {
    const { driver, isAllOurs } = this.partsOf(trip);
    if (isAllOurs) await answer(this.operator, trip, driver ? 'assign' : 'dismiss');
  }

  private async offer(trip: Trip): Promise<void> {
    // The planner can be quicker than a checkout, and the trip is still there at the next look.
    if (trip.stops.some(({ order_id }) => this.inCheckout.has(order_id))) return;
    const { driver, jobs, isAllOurs } = this.partsOf(trip);
    const [first, ...rest] = jobs;
    if (!driver) {
      if (isAllOurs) await answer(this.operator, trip, 'decline');
      return;
    }
    const handBack = (): Promise<boolean> => answer(driver.phone.client, trip, 'decline');
    // A refusal stands, so there must be a colleague who has not refused too.
    const mayDecline =
      jobs.every((job) => !this.declined.has(job)) &&
      this.drivers.some((other) => other !== driver && other.home === first?.restaurant);
    if (!first || (mayDecline && ++this.offers % DECLINE_ONE_IN === 0)) {
      for (const job of jobs) this.declined.add(job);
      await handBack();
    } else if (await answer(driver.phone.client, trip, 'accept')) {
      for (const { order } of jobs) this.waiting.delete(order.id);
      driver.take([first, ...rest], isAllOurs ? undefined : handBack);
    }
  }
}
