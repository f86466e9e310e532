import { found } from '@doorstep/kernel';
import { canonicalJson, type ProofRecords, proofRecords } from '@doorstep/receipt';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { sessionsOfLink } from '../access.js';
import { Database } from '../database.js';
import type { Prisma } from '../generated/client.js';
import type { ProofQuery, ProofSummary } from './schemas.js';

/** A driver's key sees only that driver's proofs, and a customer's link those of its delivery. */
function visibleTo(caller: Caller): Prisma.ProofWhereInput {
  const { tenantId, subject, link } = caller;
  if (!link) return { tenantId, dpId: subject ?? undefined };
  return { tenantId, orderId: link.orderId, session: sessionsOfLink(caller) };
}

@Injectable()
export class ProofRecordsReader {
  constructor(private readonly db: Database) {}

  async read(caller: Caller, id: string): Promise<ProofRecords> {
    const row = await this.db.proof.findFirst({
      where: { id, AND: visibleTo(caller) },
      select: { record: true, driverKey: { select: { record: true } } },
    });
    const { record, driverKey } = found(row, 'proof.not_found');
    const records = proofRecords.parse({
      record: JSON.parse(record) as unknown,
      key_record: JSON.parse(driverKey.record) as unknown,
    });
    const key = records.record.customer_signature?.key_record;
    if (!key) return records;
    // Only a stored key is sure to be announced again, so no receipt waits for a removed one.
    const stored = await this.db.customerKey.count({
      where: { tenantId: key.tenant_id, customerId: key.customer_id, record: canonicalJson(key) },
    });
    return { ...records, awaits_customer_key: stored > 0 };
  }

  async list(caller: Caller, query: ProofQuery): Promise<Page<ProofSummary>> {
    const { order_id: orderId, session_id: sessionId, limit, cursor } = query;
    const rows = await this.db.proof.findMany({
      where: { AND: visibleTo(caller), orderId, sessionId, dpId: query.dp_id, id: { lt: cursor } },
      omit: { record: true },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, {
      position: (proof) => proof.id,
      view: (proof) => ({
        id: proof.id,
        event_id: proof.id,
        session_id: proof.sessionId,
        order_id: proof.orderId,
        dp_id: proof.dpId,
        signed_at: proof.signedAt.toISOString(),
        offline: proof.offlineNonce !== null,
        received_at: proof.receivedAt.toISOString(),
      }),
    });
  }
}
