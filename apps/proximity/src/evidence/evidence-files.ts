import { enforce, found, narrow, Refused } from '@doorstep/kernel';
import { evidenceConsentSet, evidenceStored } from '@doorstep/messages';
import { Vault, WritePath } from '@doorstep/messaging';
import { cidOf, hashEvidence } from '@doorstep/receipt';
import type { Caller, Page } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { namedDelivery, reachOfLink, requireOrder, retryUntilAssigned } from '../access.js';
import { loadAssignments } from '../assignments/assignment-store.js';
import { matchAssignment } from '../assignments/domain/assignment.js';
import { Database, type Db } from '../database.js';
import type { Evidence, Prisma } from '../generated/client.js';
import { ANY_DELIVERY, consentCovers } from './domain/consent.js';
import { checkImage } from './domain/image.js';
import type { Consent, EvidenceView, OfOrder, UploadQuery } from './schemas.js';

const MAX_FILES_FOR_AN_ORDER = 20;

const contextOf = (tenantId: string, hash: string): string => `evidence:${tenantId}:${hash}`;

function view({
  hash,
  orderId,
  mediaType,
  size,
  uploadedAt,
}: Omit<Evidence, 'content'>): EvidenceView {
  return {
    hash,
    cid: cidOf(hash),
    order_id: orderId,
    media_type: mediaType,
    size,
    uploaded_at: uploadedAt.toISOString(),
  };
}

async function onlyOpen(db: Db, order: { tenantId: string; orderId: string }): Promise<string> {
  const [only, another] = await db.assignment.findMany({
    where: { ...order, open: true },
    take: 2,
  });
  if (another) throw new Refused('order.ambiguous', { order_id: order.orderId });
  return only?.deliveryOrderId ?? ANY_DELIVERY;
}

/** A delivery order's files, with those that name none. */
function filesOf(deliveryOrderId: string | null | undefined): Prisma.EvidenceWhereInput {
  return deliveryOrderId ? { OR: [{ deliveryOrderId }, { deliveryOrderId: null }] } : {};
}

/** Photos and signatures, kept encrypted under their hash, and only with the customer's consent. */
@Injectable()
export class EvidenceFiles {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
  ) {}

  setConsent(caller: Caller, body: Consent): Promise<Consent> {
    const { order_id: orderId, granted } = body;
    requireOrder(caller, orderId);
    // A later delivery under the same order id may be someone else's.
    if (caller.link?.until) throw new Refused('link.delivery_over');
    const [order, now] = [{ tenantId: caller.tenantId, orderId }, new Date()];
    const named = namedDelivery(caller, body.delivery_order_id);
    return this.writes.commit(caller, async ({ db, emit }) => {
      const where = {
        ...order,
        deliveryOrderId: named ? { in: [named, ANY_DELIVERY] } : undefined,
      };
      const { count } = await (granted
        ? db.evidenceConsent.createMany({
            data: {
              ...order,
              deliveryOrderId: named ?? (await onlyOpen(db, order)),
              grantedAt: now,
            },
            skipDuplicates: true,
          })
        : db.evidenceConsent.deleteMany({ where }));
      if (count > 0) emit(evidenceConsentSet.of({ order_id: orderId, granted }, now));
      return { order_id: orderId, granted };
    });
  }

  async readConsent(caller: Caller, query: OfOrder): Promise<Consent> {
    const [{ tenantId, subject: dpId }, orderId] = [caller, query.order_id];
    requireOrder(caller, orderId);
    const meant =
      namedDelivery(caller, query.delivery_order_id) ??
      matchAssignment(await loadAssignments(this.db, tenantId, orderId), { dpId }).assignment
        ?.deliveryOrderId;
    const rows = await this.db.evidenceConsent.findMany({ where: { tenantId, orderId } });
    const givenFor = rows.map((row) => row.deliveryOrderId);
    return { order_id: orderId, granted: consentCovers(givenFor, meant) };
  }

  async store(caller: Caller, query: UploadQuery, bytes: Uint8Array): Promise<EvidenceView> {
    const [mediaType, hash] = [enforce(checkImage(bytes)), hashEvidence(bytes)];
    const { tenantId } = caller;
    const { orderId, deliveryOrderId } = await retryUntilAssigned(() =>
      this.orderFor(caller, query),
    );
    const content = this.vault.seal(contextOf(tenantId, hash), bytes);
    return this.writes.commit(caller, async ({ db, emit }) => {
      const consents = await db.$queryRaw<{ id: string }[]>`
        SELECT delivery_order_id AS id FROM evidence_consents
        WHERE tenant_id = ${tenantId}::uuid AND order_id = ${orderId} FOR UPDATE`;
      const kept = await db.evidence.findMany({
        where: { tenantId, orderId, OR: [{ hash }, { deliveryOrderId }] },
        omit: { content: true },
      });
      const same = kept.find((each) => each.hash === hash);
      if (same) return view(same);
      const givenFor = consents.map(({ id }) => id);
      if (!consentCovers(givenFor, deliveryOrderId)) throw new Refused('evidence.no_consent');
      if (kept.length >= MAX_FILES_FOR_AN_ORDER)
        throw new Refused('evidence.too_many', { limit: MAX_FILES_FOR_AN_ORDER });

      const file = {
        tenantId,
        orderId,
        deliveryOrderId,
        hash,
        mediaType,
        size: bytes.length,
        uploadedAt: new Date(),
      };
      await db.evidence.createMany({ data: { ...file, content } });
      emit(evidenceStored.of({ order_id: orderId, hash, size: file.size }, file.uploadedAt));
      return view(file);
    });
  }

  async list(caller: Caller, query: OfOrder): Promise<Page<EvidenceView>> {
    const orderId = query.order_id;
    requireOrder(caller, orderId);
    const rows = await this.db.evidence.findMany({
      where: {
        tenantId: caller.tenantId,
        orderId,
        AND: [filesOf(query.delivery_order_id), reachOfLink(caller, 'uploadedAt')],
      },
      omit: { content: true },
      orderBy: { uploadedAt: 'asc' },
    });
    return { data: rows.map(view), next_cursor: null };
  }

  async read(caller: Caller, hash: string): Promise<{ mediaType: string; bytes: Buffer }> {
    const { tenantId } = caller;
    const row = await this.db.evidence.findFirst({
      where: { tenantId, hash, AND: reachOfLink(caller, 'uploadedAt') },
    });
    const { mediaType, content } = found(row, 'evidence.not_found');
    return { mediaType, bytes: this.vault.openBytes(contextOf(tenantId, hash), content) };
  }

  private async orderFor(
    { tenantId, subject }: Caller,
    query: UploadQuery,
  ): Promise<Pick<Evidence, 'orderId' | 'deliveryOrderId'>> {
    const id = query.session_id;
    const session = id
      ? found(await this.db.session.findFirst({ where: { tenantId, id } }), 'session.not_found')
      : null;
    const orderId = session ? session.orderId : query.order_id;
    if (orderId === undefined) {
      const [only, another] = await this.db.$queryRaw<
        { orderId: string; deliveryOrderId: string }[]
      >`
        SELECT DISTINCT order_id AS "orderId", own.delivery_order_id AS "deliveryOrderId"
        FROM assignments AS own JOIN evidence_consents AS consent USING (tenant_id, order_id)
        WHERE tenant_id = ${tenantId}::uuid AND driver_id = ${subject} AND open
          AND consent.delivery_order_id IN (own.delivery_order_id::text, ${ANY_DELIVERY}) LIMIT 2`;
      if (!only || another) throw new Refused('evidence.order_required');
      return only;
    }
    const named = session?.deliveryOrderId ?? query.delivery_order_id;
    const known = await loadAssignments(this.db, tenantId, orderId);
    const meant = narrow(known, ({ deliveryOrderId }) => deliveryOrderId === named);
    const theirs = meant.filter(({ driverIds }) => subject === null || driverIds.includes(subject));
    if (known.length > 0 && theirs.length === 0) throw new Refused('proof.not_the_orders_driver');
    const clues = { customerId: session?.customerId, dpId: subject };
    const { assignment, isAmbiguous } = matchAssignment(theirs, clues);
    if (isAmbiguous) throw new Refused('order.ambiguous', { order_id: orderId });
    return {
      orderId,
      deliveryOrderId: assignment?.deliveryOrderId ?? session?.deliveryOrderId ?? null,
    };
  }
}
