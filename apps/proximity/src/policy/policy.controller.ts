import { text } from '@doorstep/kernel';
import { proofPolicy, proofPolicySet } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Calling, Resource, Route } from '@doorstep/service';
import { Body, Get, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import { requireOrder } from '../access.js';
import type { Db } from '../database.js';
import { DoorstepStore } from '../proofs/doorstep-store.js';
import type { Policy } from './domain/policy.js';

// Strict, because a misspelt safeguard would otherwise be left off in silence.
const tenantTerms = z.strictObject(proofPolicy.shape);
const orderTerms = tenantTerms.extend({ order_id: text(128) });
const query = z.object({ order_id: text(128).optional() });
const answer = proofPolicy.meta({ id: 'ProofPolicy' });

@Resource('proof-policy', 'Proofs and receipts')
export class PolicyController {
  constructor(
    private readonly store: DoorstepStore,
    private readonly writes: WritePath<Db>,
  ) {}

  @Get()
  @Route({
    allow: ['operator', 'auditor', 'partner', 'driver', 'customer'],
    summary: 'Read the least that a proof must show',
    answer,
  })
  read(
    @Calling() caller: Caller,
    @Query({ schema: query }) { order_id }: z.output<typeof query>,
  ): Promise<Policy> {
    if (order_id !== undefined) requireOrder(caller, order_id);
    return this.store.policyFor(caller.tenantId, order_id ?? caller.link?.orderId ?? '');
  }

  @Put()
  @Route({ allow: ['operator'], summary: 'Set it for the tenant', answer })
  setForTenant(
    @Calling() caller: Caller,
    @Body({ schema: tenantTerms }) terms: Policy,
  ): Promise<Policy> {
    return this.set(caller, null, terms);
  }

  @Put('order')
  @Route({ allow: ['operator', 'partner'], summary: 'Ask for more for one order', answer })
  setForOrder(
    @Calling() caller: Caller,
    @Body({ schema: orderTerms }) { order_id, ...terms }: z.output<typeof orderTerms>,
  ): Promise<Policy> {
    return this.set(caller, order_id, terms);
  }

  private async set(caller: Caller, orderId: string | null, terms: Policy): Promise<Policy> {
    const key = { tenantId: caller.tenantId, orderId: orderId ?? '' };
    await this.writes.commit(caller, async ({ db, emit }) => {
      await db.policy.upsert({
        where: { tenantId_orderId: key },
        create: { ...key, terms },
        update: { terms },
      });
      emit(proofPolicySet.of({ ...terms, order_id: orderId }, new Date()));
    });
    return this.store.policyFor(key.tenantId, key.orderId);
  }
}
