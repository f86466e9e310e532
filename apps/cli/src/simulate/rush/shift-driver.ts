import { distanceMetres, parseMoney, pause, type Position, SECOND_MS } from '@doorstep/kernel';
import {
  CUSTOMER,
  type Ending,
  eventually,
  failAtDoor,
  type Order,
  proveAtDoor,
  type SimulatedDriver,
  syncQueue,
} from '../participants.js';
import { between, type Restaurant } from './restaurants.js';

/** 180 km/h. Delivery marks what implies more than 200 as impossible. */
const METRES_A_SECOND = 50;
const REPORT_EVERY_SECONDS = 3;

/** An order from the kitchen to its end. */
export interface Job {
  readonly order: Order;
  readonly ending: Ending;
  readonly restaurant: Restaurant;
  /** Settles when the food is on the counter. */
  readonly cooked: Promise<unknown>;
  readonly done: PromiseWithResolvers<unknown>;
}

/** A driver who moves in real time, and does one thing after another. */
export class ShiftDriver {
  /** How many trips they have been given and have not finished. */
  trips = 0;
  private position: Position;
  private work: Promise<unknown> = Promise.resolve();

  constructor(
    readonly phone: SimulatedDriver,
    readonly home: Restaurant,
  ) {
    this.position = home.position;
  }

  get id(): string {
    return this.phone.device.driverId;
  }

  /** Carries jobs of one restaurant, after any earlier trip. A fault fails those that are left. */
  take(jobs: readonly [Job, ...Job[]], onLeaving?: () => Promise<unknown>): void {
    this.trips++;
    this.work = this.work
      .then(() => this.carry(jobs, onLeaving))
      .catch((error: unknown) => {
        for (const { done } of jobs) done.reject(error);
      })
      .finally(() => this.trips--);
  }

  /** The customer of `carried` sees the position too. */
  async report(carried?: Order): Promise<void> {
    const { client } = this.phone;
    const body = { points: [{ ...this.position, recorded_at: new Date().toISOString() }] };
    await client.call('POST /drivers/{id}/positions', { path: { id: this.id }, body });
    if (carried)
      await client.call('POST /delivery-orders/{id}/locations', { path: { id: carried.id }, body });
  }

  private async carry(
    jobs: readonly [Job, ...Job[]],
    onLeaving?: () => Promise<unknown>,
  ): Promise<void> {
    const [{ client }, counter] = [this.phone, jobs[0].restaurant.position];
    await this.driveTo(counter);
    await Promise.all(jobs.map(({ cooked }) => cooked));
    for (const { order } of jobs) await client.post(`/delivery-orders/${order.id}/dispatch`);
    await onLeaving?.();

    const undelivered: Job[] = [];
    for (const job of jobs) {
      const { latitude, longitude } = job.order.destination;
      if (latitude !== null && longitude !== null)
        await this.driveTo({ latitude, longitude }, job.order);
      if (job.ending === 'failed at the door') {
        await failAtDoor(this.phone, job.order);
        undelivered.push(job);
      } else job.done.resolve(await this.handOver(job));
    }
    for (const { order, done } of undelivered) {
      await this.driveTo(counter);
      done.resolve(await client.post(`/delivery-orders/${order.id}/return`));
    }
  }

  private async driveTo(to: Position, carried?: Order): Promise<void> {
    const from = this.position;
    const seconds = distanceMetres(from, to) / METRES_A_SECOND;
    const steps = Math.ceil(seconds / REPORT_EVERY_SECONDS);
    for (let step = 1; step <= steps; step++) {
      await pause((seconds / steps) * SECOND_MS);
      this.position = step === steps ? to : between(from, to, step / steps);
      await this.report(carried);
    }
  }

  private async handOver({ order, ending }: Job): Promise<Order> {
    const [{ client }, path] = [this.phone, { id: order.id }];
    if (ending === 'delivered offline') {
      const confirm = { type: 'confirm', data: { signature: CUSTOMER.name } };
      await syncQueue(this.phone, order, [confirm]);
    } else await proveAtDoor(this.phone, order);

    const isDelivered = async (): Promise<Order | false> => {
      const now = await client.call('GET /delivery-orders/{id}', { path });
      return now.status === 'delivered' && now;
    };
    const delivered = await eventually(`order ${order.order_id} to be delivered`, isDelivered);
    if (!parseMoney(delivered.amount_due ?? 0)) return delivered;
    const body = { method: 'cash', tip: '3' } as const;
    return client.call('POST /delivery-orders/{id}/payment', { path, body });
  }
}
