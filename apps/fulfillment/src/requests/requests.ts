import { formatMoney, found, newId, Refused } from '@doorstep/kernel';
import { orderRequested } from '@doorstep/messages';
import { type Change } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { byId, newestFirst } from '../fields.js';
import type { Provider } from '../generated/client.js';
import { newLeg } from '../legs/domain/leg.js';
import { toRow } from '../legs/leg-store.js';
import { Sagas } from '../legs/sagas.js';
import { exceeds } from '../providers/domain/eligibility.js';
import { findProvider, lockVolumes, spareCapacityOf } from '../providers/provider-store.js';
import { profile } from '../providers/schemas.js';
import { lockRecipient } from '../recipients/recipient-store.js';
import type { LegQuery, NewRequest, RequestQuery } from './schemas.js';
import {
  type LegView,
  type ProviderLegView,
  type RequestView,
  viewLeg,
  viewLegForProvider,
  viewRequest,
} from './views.js';

const include = { legs: { orderBy: { id: 'asc' } } } as const;

async function readRequest(db: Db, tenantId: string, id: string): Promise<RequestView> {
  return viewRequest(
    found(
      await db.fulfillmentRequest.findFirst({ where: { id, tenantId }, include }),
      'request.not_found',
    ),
  );
}

/** Real money never falls back on a sandbox because the real provider is full or suspended. */
async function choosePayment(
  change: Change<Db>,
  { payment_provider_id: id, legs }: NewRequest,
  currency: string,
): Promise<Provider> {
  await lockVolumes(change);
  const launched = await change.db.provider.findMany({
    where: { tenantId: change.origin.tenantId, kind: 'payment', dailyCap: { not: null }, id },
    orderBy: { id: 'asc' },
  });
  const real = launched.filter(({ sandbox }) => !sandbox);
  for (const provider of real.length > 0 ? real : launched) {
    const { currencies, max_amount } = profile.parse(provider.profile).restrictions;
    const isTaken =
      currencies.includes(currency) && !legs.some(({ amount }) => exceeds(amount, max_amount));
    if (isTaken && (await spareCapacityOf(change.db, provider)) >= legs.length) return provider;
  }
  throw new Refused('request.no_payment_provider', { currency });
}

@Injectable()
export class Requests {
  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
  ) {}

  create(caller: Caller, terms: NewRequest): Promise<RequestView> {
    const { tenantId, currency, correlationId } = caller;
    const { order_id: orderId, recipient_id: recipientId, destination, timeouts } = terms;
    return this.sagas.commit(caller, async (change) => {
      await lockRecipient(change, recipientId);
      const { id: paymentProviderId, sandbox } = await choosePayment(change, terms, currency);
      const [id, createdAt] = [newId(), new Date()];
      const { count } = await change.db.fulfillmentRequest.createMany({
        data: {
          id,
          tenantId,
          orderId,
          recipientId,
          status: 'open',
          destination,
          paymentRef: terms.payment_ref,
          timeouts,
          correlationId,
          createdAt,
        },
        skipDuplicates: true,
      });
      if (count === 0) throw new Refused('request.already_open', { order_id: orderId });

      const shared = { requestId: id, orderId, recipientId, currency, paymentProviderId, sandbox };
      const legs = terms.legs.map(({ category, amount, items }) => ({
        ...newLeg({ ...shared, id: newId(), category, amount }),
        items,
      }));
      await change.db.leg.createMany({
        data: legs.map(({ items, ...leg }) => ({ ...toRow(leg), tenantId, items })),
      });
      const listed = legs.map((leg) => ({
        leg_id: leg.id,
        category: leg.category,
        amount: formatMoney(leg.amount),
      }));
      change.emit(
        orderRequested.of(
          { request_id: id, order_id: orderId, recipient_id: recipientId, currency, legs: listed },
          createdAt,
        ),
      );
      for (const leg of legs)
        await this.sagas.apply(change, await this.sagas.lock(change, leg.id), { type: 'review' });
      return readRequest(change.db, tenantId, id);
    });
  }

  /** Legs that have ended stay as they are. */
  cancel(caller: Caller, id: string): Promise<RequestView> {
    return this.sagas.commit(caller, async (change) => {
      for (const leg of (await readRequest(change.db, caller.tenantId, id)).legs) {
        await this.sagas.apply(change, await this.sagas.lock(change, leg.id), { type: 'cancel' });
      }
      return readRequest(change.db, caller.tenantId, id);
    });
  }

  cancelLeg(caller: Caller, id: string): Promise<LegView> {
    return this.sagas.commit(caller, async (change) => {
      const held = await this.sagas.lock(change, id);
      if (held.row.outcome === 'delivered') throw new Refused('leg.already_delivered');
      await this.sagas.apply(change, held, { type: 'cancel' });
      return viewLeg(await change.db.leg.findUniqueOrThrow({ where: { id } }));
    });
  }

  read({ tenantId }: Caller, id: string): Promise<RequestView> {
    return readRequest(this.db, tenantId, id);
  }

  async list({ tenantId }: Caller, query: RequestQuery): Promise<Page<RequestView>> {
    const where = {
      tenantId,
      orderId: query.order_id,
      recipientId: query.recipient_id,
      status: query.status,
      id: { lt: query.cursor },
    };
    const rows = await this.db.fulfillmentRequest.findMany({
      where,
      include,
      ...newestFirst(query),
    });
    return toPage(rows, query.limit, { view: viewRequest, position: byId });
  }

  async readLeg({ tenantId }: Caller, id: string): Promise<LegView> {
    return viewLeg(
      found(await this.db.leg.findFirst({ where: { id, tenantId } }), 'leg.not_found'),
    );
  }

  async listLegs({ tenantId }: Caller, query: LegQuery): Promise<Page<LegView>> {
    const {
      order_id: orderId,
      recipient_id: recipientId,
      provider_id: providerId,
      status,
      outcome,
    } = query;
    const where = {
      tenantId,
      orderId,
      recipientId,
      providerId,
      status,
      outcome,
      id: { lt: query.cursor },
    };
    return toPage(await this.db.leg.findMany({ where, ...newestFirst(query) }), query.limit, {
      view: viewLeg,
      position: byId,
    });
  }

  async legsOfProvider(
    caller: Caller,
    providerId: string,
    query: Pick<LegQuery, 'limit' | 'cursor' | 'status'>,
  ): Promise<Page<ProviderLegView>> {
    await findProvider(this.db, caller, providerId);
    const where = { providerId, status: query.status, id: { lt: query.cursor } };
    return toPage(await this.db.leg.findMany({ where, ...newestFirst(query) }), query.limit, {
      view: viewLegForProvider,
      position: byId,
    });
  }
}
