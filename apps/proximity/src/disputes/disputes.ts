// A dispute is about an order, and usually its proof. It is discussed until an operator resolves it.
// An order has one open dispute at a time.
import { found, newId, Refused } from '@doorstep/kernel';
import { disputeCommented, disputeOpened, disputeResolved } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { namedDelivery, reachOfLink, requireOrder, sessionsOfLink } from '../access.js';
import { loadAssignments } from '../assignments/assignment-store.js';
import { matchAssignment } from '../assignments/domain/assignment.js';
import { Database, type Db } from '../database.js';
import type { Prisma } from '../generated/client.js';
import {
  type DisputeQuery,
  type DisputeView,
  type NewDispute,
  type Resolution,
  viewDispute,
} from './schemas.js';

const MAX_COMMENTS = 200;

function visibleTo(caller: Caller): Prisma.DisputeWhereInput {
  return { tenantId: caller.tenantId, ...reachOfLink(caller, 'openedAt') };
}

async function findDispute(db: Db, caller: Caller, id: string): Promise<DisputeView> {
  return viewDispute(
    found(await db.dispute.findFirst({ where: { ...visibleTo(caller), id } }), 'dispute.not_found'),
  );
}

@Injectable()
export class Disputes {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  open(
    caller: Caller,
    { order_id: orderId, delivery_order_id, proof_event_id: named, reason }: NewDispute,
  ): Promise<DisputeView> {
    requireOrder(caller, orderId);
    const { tenantId, role } = caller;
    const given = namedDelivery(caller, delivery_order_id);
    const OR = given ? [{ deliveryOrderId: given }, { deliveryOrderId: null }] : undefined;
    return this.writes.commit(caller, async ({ db, emit }) => {
      const proof = await db.proof.findFirst({
        where: {
          tenantId,
          orderId,
          id: named ?? undefined,
          session: { OR, AND: sessionsOfLink(caller) },
        },
        select: {
          id: true,
          dpId: true,
          session: { select: { deliveryOrderId: true, customerId: true } },
        },
        orderBy: { id: 'desc' },
      });
      if (named && !proof) throw new Refused('proof.not_found');
      // Ids are in order of time, and a proof is not of a delivery order that was made after it.
      const possible = (await loadAssignments(db, tenantId, orderId)).filter(
        (each) =>
          !proof || (each.deliveryOrderId < proof.id && each.driverIds.includes(proof.dpId)),
      );
      const { assignment, isAmbiguous } = matchAssignment(possible, proof?.session ?? {});
      if (!given && isAmbiguous) throw new Refused('order.ambiguous', { order_id: orderId });
      const deliveryOrderId =
        given ?? proof?.session.deliveryOrderId ?? assignment?.deliveryOrderId ?? null;
      const unnamed = { ...visibleTo(caller), orderId, resolvedAt: null, deliveryOrderId: null };
      if ((await db.dispute.count({ where: unnamed })) > 0)
        throw new Refused('dispute.already_open');
      const [id, proofId, openedAt] = [newId(), proof?.id ?? null, new Date()];
      const comments = [{ role, text: reason, at: openedAt.toISOString() }];
      const { count } = await db.dispute.createMany({
        data: { id, tenantId, orderId, deliveryOrderId, proofId, comments, openedAt },
        skipDuplicates: true,
      });
      if (count === 0) throw new Refused('dispute.already_open');
      emit(
        disputeOpened.of({ dispute_id: id, order_id: orderId, proof_event_id: proofId }, openedAt),
      );
      return findDispute(db, caller, id);
    });
  }

  read(caller: Caller, id: string): Promise<DisputeView> {
    return findDispute(this.db, caller, id);
  }

  async list(
    caller: Caller,
    { status, order_id: orderId, cursor, limit }: DisputeQuery,
  ): Promise<Page<DisputeView>> {
    const resolvedAt = status && (status === 'open' ? null : { not: null });
    const rows = await this.db.dispute.findMany({
      where: { AND: visibleTo(caller), orderId, resolvedAt, id: { lt: cursor } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewDispute, position: ({ id }) => id });
  }

  /** With an outcome, the comment is the last one. */
  comment(
    caller: Caller,
    id: string,
    text: string,
    outcome?: Resolution['outcome'],
  ): Promise<DisputeView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      await db.$executeRaw`SELECT FROM disputes WHERE id = ${id}::uuid AND tenant_id = ${caller.tenantId}::uuid FOR UPDATE`;
      const [before, now] = [await findDispute(db, caller, id), new Date()];
      if (before.status === 'resolved') throw new Refused('dispute.resolved');
      if (!outcome && before.comments.length >= MAX_COMMENTS)
        throw new Refused('dispute.too_many_comments', { limit: MAX_COMMENTS });

      const comments = [...before.comments, { role: caller.role, text, at: now.toISOString() }];
      const about = { dispute_id: id, order_id: before.order_id };
      emit(
        outcome ? disputeResolved.of({ ...about, outcome }, now) : disputeCommented.of(about, now),
      );
      const data = { comments, ...(outcome && { outcome, resolvedAt: now }) };
      return viewDispute(await db.dispute.update({ where: { id }, data }));
    });
  }
}
