import { enforce, found, newId, Refused } from '@doorstep/kernel';
import { type Plan, WritePath } from '@doorstep/messaging';
import { type Caller, mayActFor, type Page, toPage } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import pg from 'pg';
import { Database, type Db } from '../database.js';
import { orderForScan } from '../door/scanned-orders.js';
import { findActiveDriver } from '../drivers/drivers.js';
import { OrderSearch } from '../search/order-search.js';
import { Links } from '../tracking/links.js';
import { loadTrail, readOrderRow, saveBatch } from '../trails/trail-store.js';
import { withRestaurant } from '../zones/order-terms.js';
import { withDialable } from './domain/attention.js';
import type { Command } from './domain/command.js';
import {
  type CommandContext,
  type DeliveryOrder,
  OPEN_STATUSES,
  type OrderDecision,
} from './domain/delivery-order.js';
import { amend, type Amendment, type NewOrder } from './domain/details.js';
import { totalOf } from './domain/items.js';
import { assign } from './domain/assignment.js';
import { OrderChanges } from './order-changes.js';
import { lockNumber, sharingOf } from './order-numbers.js';
import { findOrder, lockOrder, toOrder, withOrderIds } from './order-store.js';
import type { OrderQuery } from './schemas.js';
import { type OrderView, viewOrder } from './views.js';

const ALERTED = { status: { in: [...OPEN_STATUSES] }, alerts: { isEmpty: false } };

/** To a driver, another driver's order does not exist. */
export function visible(caller: Caller, order: DeliveryOrder | null): DeliveryOrder {
  return found(order && mayActFor(caller, order.driverId) ? order : null, 'delivery.not_found');
}

function decide(
  { role, subject }: Caller,
  order: DeliveryOrder,
  command: Command,
  trail: CommandContext['trail'] = () => [],
): OrderDecision {
  const now = new Date();
  const who = { driverId: role === 'driver' ? subject : null, byOperator: role === 'operator' };
  return command.decide(order, {
    ...who,
    at: command.occurredAt ?? now,
    now,
    queued: false,
    newId,
    trail,
  });
}

/** Adds what follows from the details and the tenant's settings. */
export function completed<T extends Amendment>({ country, currency }: Caller, details: T): T {
  const { items, total = items && totalOf(items, currency) } = details;
  return withDialable({ ...details, total }, country ?? null);
}

@Injectable()
export class Orders {
  constructor(
    private readonly db: Database,
    @Inject(pg.Pool) private readonly pool: pg.Pool,
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
    private readonly links: Links,
    private readonly search: OrderSearch,
  ) {}

  create(caller: Caller, details: NewOrder): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      if (details.pickupId) {
        const pickup = await findOrder(change.db, caller.tenantId, details.pickupId);
        if (pickup?.kind !== 'pickup') throw new Refused('delivery.unknown_pickup');
      }
      return this.view(caller, await this.changes.create(change, completed(caller, details)));
    });
  }

  /** `run` for a command that names its order by a scanned invoice. */
  runOnScan(caller: Caller, driverId: string, command: Command): Promise<OrderView> {
    if (!mayActFor(caller, driverId))
      throw new Refused('driver.not_found', { driver_id: driverId });
    const details = found(command.scanned, 'delivery.not_found');
    return this.writes.commit(caller, async (change) => {
      await findActiveDriver(change.db, caller.tenantId, driverId);
      const before = enforce(await orderForScan(change, this.changes, { driverId, details }));
      const step = enforce(decide(caller, before, command));
      return this.view(caller, (await this.changes.save(change, before, step)).order);
    });
  }

  amend(caller: Caller, id: string, amendment: Amendment): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      const { locationId } = amendment;
      if (locationId !== undefined) {
        const { orderId } = visible(caller, await findOrder(change.db, caller.tenantId, id));
        await lockNumber(change, orderId);
      }
      const before = visible(caller, await lockOrder(change, id));
      const details = await withRestaurant(change, before, completed(caller, amendment));
      const step = enforce(amend(before, details, new Date()));
      if (step.order.locationId !== before.locationId) {
        const [was, is] = [await sharingOf(change, before), await sharingOf(change, step.order)];
        if (is.rivals.some((rival) => !was.rivals.includes(rival))) {
          throw new Refused('delivery.already_open', { order_id: before.orderId });
        }
      }
      return this.view(caller, (await this.changes.save(change, before, step)).order);
    });
  }

  assign(caller: Caller, id: string, driverId: string): Promise<OrderView> {
    return this.change(caller, id, async (order, db) => {
      await findActiveDriver(db, caller.tenantId, driverId);
      return assign(order, driverId, new Date());
    });
  }

  run(caller: Caller, id: string, command: Command): Promise<OrderView> {
    return this.change(caller, id, async (order, db) => {
      const trail = command.needsTrail ? await loadTrail(db, order) : [];
      return decide(caller, order, command, () => trail);
    });
  }

  /** `run` for the `locations` command, in one statement if it only carries the trail on. */
  async track(caller: Caller, id: string, command: Command): Promise<OrderView> {
    let hasRaced = false;
    const plan = async (): Promise<Plan<OrderView>> => {
      if (hasRaced) needTransaction();
      hasRaced = true;
      const row = await readOrderRow(this.pool, caller.tenantId, id);
      const before = visible(caller, row && toOrder(row));
      const step = enforce(decide(caller, before, command, needTransaction));
      if (step.order.version !== before.version) needTransaction();
      return {
        ...saveBatch(before, step),
        facts: step.facts,
        answer: this.view(caller, step.order),
      };
    };
    return this.writes.commitStatement(caller, plan).catch((error: unknown) => {
      if (error instanceof NeedsTransaction) return this.run(caller, id, command);
      throw error;
    });
  }

  async read(caller: Caller, id: string): Promise<OrderView> {
    return this.view(caller, visible(caller, await findOrder(this.db, caller.tenantId, id)));
  }

  async list(caller: Caller, query: OrderQuery): Promise<Page<OrderView>> {
    const {
      order_id: orderId,
      driver_id: driverId,
      location_id: locationId,
      status,
      flagged,
    } = query;
    const reach = { tenantId: caller.tenantId, driverId: caller.subject ?? undefined };
    const rows = await this.db.deliveryOrder.findMany({
      where: {
        driverId,
        locationId,
        status,
        flagged,
        id: { lt: query.cursor },
        attention:
          query.attention === undefined ? undefined : { [query.attention ? 'not' : 'equals']: [] },
        AND: [
          reach,
          query.alerted === undefined ? {} : query.alerted ? ALERTED : { NOT: ALERTED },
          orderId ? withOrderIds([orderId]) : {},
          await this.search.filter(caller, query.search),
        ],
      },
      orderBy: { id: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, {
      view: (row) => this.view(caller, toOrder(row)),
      position: (row) => row.id,
    });
  }

  /** It is bound for a driver's device, so it holds no link, whoever asks. */
  async openWorkOf({ tenantId }: Caller, driverId: string): Promise<OrderView[]> {
    const rows = await this.db.deliveryOrder.findMany({
      where: { tenantId, driverId, status: { in: [...OPEN_STATUSES] } },
    });
    return rows.sort((a, b) => (a.id < b.id ? -1 : 1)).map((row) => viewOrder(toOrder(row)));
  }

  async cancelledWorkOf({ tenantId }: Caller, driverId: string): Promise<OrderView[]> {
    const rows = await this.db.deliveryOrder.findMany({
      where: { tenantId, driverId, status: 'cancelled', retiredAt: null },
      orderBy: { id: 'desc' },
      take: 100,
    });
    return rows.map((row) => viewOrder(toOrder(row)));
  }

  change(
    caller: Caller,
    id: string,
    rule: (order: DeliveryOrder, db: Db) => OrderDecision | Promise<OrderDecision>,
  ): Promise<OrderView> {
    return this.writes.commit(caller, async (change) => {
      const before = visible(caller, await lockOrder(change, id));
      const step = enforce(await rule(before, change.db));
      return this.view(caller, (await this.changes.save(change, before, step)).order);
    });
  }

  /** Whoever holds the link can get the doorstep code. */
  view({ role }: Caller, order: DeliveryOrder): OrderView {
    const view = viewOrder(order);
    if (role !== 'operator' && role !== 'partner') return view;
    return { ...view, tracking_url: this.links.urlOf(order) };
  }
}

class NeedsTransaction extends Error {}

function needTransaction(): never {
  throw new NeedsTransaction();
}
