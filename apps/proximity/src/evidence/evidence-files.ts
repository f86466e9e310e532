import { enforce, found, Refused } from '@doorstep/kernel';
import { evidenceConsentSet, evidenceStored } from '@doorstep/messages';
import { Vault, WritePath } from '@doorstep/messaging';
import { cidOf, hashEvidence } from '@doorstep/receipt';
import type { Caller, Page } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { periodOfLink, requireOrder, retryUntilAssigned } from '../access.js';
import { Database, type Db } from '../database.js';
import type { Evidence } from '../generated/client.js';
import { checkImage } from './domain/image.js';
import type { Consent, EvidenceView, UploadQuery } from './schemas.js';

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

/** Photos and signatures, kept encrypted under their hash, and only with the customer's consent. */
@Injectable()
export class EvidenceFiles {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
  ) {}

  setConsent(caller: Caller, { order_id: orderId, granted }: Consent): Promise<Consent> {
    requireOrder(caller, orderId);
    // A later delivery under the same order id may be someone else's.
    if (caller.link?.until) throw new Refused('link.delivery_over');
    const [order, now] = [{ tenantId: caller.tenantId, orderId }, new Date()];
    return this.writes.commit(caller, async ({ db, emit }) => {
      const { count } = await (granted
        ? db.evidenceConsent.createMany({
            data: { ...order, grantedAt: now },
            skipDuplicates: true,
          })
        : db.evidenceConsent.deleteMany({ where: order }));
      if (count > 0) emit(evidenceConsentSet.of({ order_id: orderId, granted }, now));
      return { order_id: orderId, granted };
    });
  }

  async readConsent(caller: Caller, orderId: string): Promise<Consent> {
    requireOrder(caller, orderId);
    const count = await this.db.evidenceConsent.count({
      where: { tenantId: caller.tenantId, orderId },
    });
    return { order_id: orderId, granted: count > 0 };
  }

  async store(caller: Caller, query: UploadQuery, bytes: Uint8Array): Promise<EvidenceView> {
    const [mediaType, hash] = [enforce(checkImage(bytes)), hashEvidence(bytes)];
    const { tenantId } = caller;
    const orderId = await retryUntilAssigned(() => this.orderFor(caller, query));
    const content = this.vault.seal(contextOf(tenantId, hash), bytes);
    return this.writes.commit(caller, async ({ db, emit }) => {
      const consents = await db.$executeRaw`
        SELECT FROM evidence_consents
        WHERE tenant_id = ${tenantId}::uuid AND order_id = ${orderId} FOR UPDATE`;
      const kept = await db.evidence.findMany({
        where: { tenantId, orderId },
        omit: { content: true },
      });
      const same = kept.find((each) => each.hash === hash);
      if (same) return view(same);
      if (consents === 0) throw new Refused('evidence.no_consent');
      if (kept.length >= MAX_FILES_FOR_AN_ORDER)
        throw new Refused('evidence.too_many', { limit: MAX_FILES_FOR_AN_ORDER });

      const file = {
        tenantId,
        orderId,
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

  async list(caller: Caller, orderId: string): Promise<Page<EvidenceView>> {
    requireOrder(caller, orderId);
    const rows = await this.db.evidence.findMany({
      where: { tenantId: caller.tenantId, orderId, uploadedAt: periodOfLink(caller) },
      omit: { content: true },
      orderBy: { uploadedAt: 'asc' },
    });
    return { data: rows.map(view), next_cursor: null };
  }

  async read(caller: Caller, hash: string): Promise<{ mediaType: string; bytes: Buffer }> {
    const { tenantId, link } = caller;
    const row = await this.db.evidence.findFirst({
      where: { tenantId, hash, orderId: link?.orderId, uploadedAt: periodOfLink(caller) },
    });
    const { mediaType, content } = found(row, 'evidence.not_found');
    return { mediaType, bytes: this.vault.openBytes(contextOf(tenantId, hash), content) };
  }

  private async orderFor({ tenantId, subject }: Caller, query: UploadQuery): Promise<string> {
    const id = query.session_id;
    const session =
      id &&
      found(await this.db.session.findFirst({ where: { tenantId, id } }), 'session.not_found');
    const orderId = session ? session.orderId : query.order_id;
    if (orderId === undefined) {
      const [only, another] = await this.db.$queryRaw<{ order_id: string }[]>`
        SELECT order_id FROM assignments JOIN evidence_consents USING (tenant_id, order_id)
        WHERE tenant_id = ${tenantId}::uuid AND driver_id = ${subject} AND open LIMIT 2`;
      if (!only || another) throw new Refused('evidence.order_required');
      return only.order_id;
    }
    const known =
      subject === null ? [] : await this.db.assignment.findMany({ where: { tenantId, orderId } });
    if (known.length > 0 && !known.some(({ driverIds }) => driverIds.includes(subject ?? ''))) {
      throw new Refused('proof.not_the_orders_driver');
    }
    return orderId;
  }
}
