import { Refused, text } from '@doorstep/kernel';
import { proofPolicy, proofPolicySet } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Calling, Resource, Route } from '@doorstep/service';
import { Body, Get, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import { namedDelivery, requireOrder } from '../access.js';
import { loadAssignments } from '../assignments/assignment-store.js';
import { Database, type Db } from '../database.js';
import { DoorstepStore } from '../proofs/doorstep-store.js';
import type { Policy } from './domain/policy.js';

// Strict, because a misspelt safeguard would otherwise be left off in silence.
const tenantTerms = z.strictObject(proofPolicy.shape);
const delivery_order_id = z
  .guid()
  .toLowerCase()
  .optional()
  .describe('Which one, if several have the order id');
const orderTerms = tenantTerms.extend({ order_id: text(128), delivery_order_id });
const query = z.object({ order_id: text(128).optional(), delivery_order_id });
const answer = proofPolicy.meta({ id: 'ProofPolicy' });

@Resource('proof-policy', 'Proofs and receipts')
export class PolicyController {
  constructor(
    private readonly db: Database,
    private readonly store: DoorstepStore,
    private readonly writes: WritePath<Db>,
  ) {}

  @Get()
  @Route({
    allow: ['operator', 'auditor', 'partner', 'driver', 'customer'],
    summary: 'Read the least that a proof must show',
    answer,
  })
  async read(
    @Calling() caller: Caller,
    @Query({ schema: query }) { order_id, delivery_order_id: named }: z.output<typeof query>,
  ): Promise<Policy> {
    if (order_id !== undefined) requireOrder(caller, order_id);
    const orderId = order_id ?? caller.link?.orderId ?? '';
    const meant = namedDelivery(caller, named) ?? (await this.openUnder(caller, orderId)).only;
    return this.store.policyFor(caller.tenantId, orderId, meant);
  }

  @Put()
  @Route({ allow: ['operator'], summary: 'Set it for the tenant', answer })
  setForTenant(
    @Calling() caller: Caller,
    @Body({ schema: tenantTerms }) terms: Policy,
  ): Promise<Policy> {
    return this.set(caller, null, terms, null);
  }

  @Put('order')
  @Route({ allow: ['operator', 'partner'], summary: 'Ask for more for one order', answer })
  async setForOrder(
    @Calling() caller: Caller,
    @Body({ schema: orderTerms })
    { order_id, delivery_order_id: named, ...terms }: z.output<typeof orderTerms>,
  ): Promise<Policy> {
    if (named) return this.set(caller, order_id, terms, named);
    const { only, isShared } = await this.openUnder(caller, order_id);
    if (isShared) throw new Refused('order.ambiguous', { order_id });
    const where = {
      tenantId: caller.tenantId,
      orderId: order_id,
      deliveryOrderId: only ?? undefined,
    };
    // The id's policy would have no effect on an order that has its own.
    const hasOwn = only !== null && (await this.db.deliveryPolicy.count({ where })) > 0;
    return this.set(caller, order_id, terms, hasOwn ? only : null);
  }

  private async openUnder(
    { tenantId }: Caller,
    orderId: string,
  ): Promise<{ only: string | null; isShared: boolean }> {
    const [first, another] = (await loadAssignments(this.db, tenantId, orderId)).filter(
      ({ open }) => open,
    );
    return {
      only: first && !another ? first.deliveryOrderId : null,
      isShared: another !== undefined,
    };
  }

  private async set(
    caller: Caller,
    orderId: string | null,
    terms: Policy,
    deliveryOrderId: string | null,
  ): Promise<Policy> {
    const key = { tenantId: caller.tenantId, orderId: orderId ?? '' };
    await this.writes.commit(caller, async ({ db, emit }) => {
      if (deliveryOrderId) {
        await db.deliveryPolicy.upsert({
          where: { tenantId_orderId_deliveryOrderId: { ...key, deliveryOrderId } },
          create: { ...key, deliveryOrderId, terms },
          update: { terms },
        });
      } else {
        await db.policy.upsert({
          where: { tenantId_orderId: key },
          create: { ...key, terms },
          update: { terms },
        });
      }
      const about = { order_id: orderId, delivery_order_id: deliveryOrderId ?? undefined };
      emit(proofPolicySet.of({ ...terms, ...about }, new Date()));
    });
    return this.store.policyFor(key.tenantId, key.orderId, deliveryOrderId);
  }
}
