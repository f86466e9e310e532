import { isId, isRecord, Refused } from '@doorstep/kernel';
import { actor, anyEventOn, CHANGE_TOPICS } from '@doorstep/messages';
import { ConsumesBatch, type ReceivedEvent, Vault, WritePath } from '@doorstep/messaging';
import { canonicalJson } from '@doorstep/receipt';
import { Controller } from '@nestjs/common';
import { hash } from 'node:crypto';
import { Sealer } from '../application/sealer.js';
import type { Db } from '../store/database.js';
import { appendEntries, type NewEntry } from '../store/tree.js';
import { type NewAuditEntry, saveAuditEntries } from './audit-store.js';
import { auditRecordOf } from './domain/audit-entry.js';

/** An event that has a `record_hash` stands for a record which its context keeps, such as a proof. */
function recordsOf({ origin, payload }: ReceivedEvent): NewEntry[] {
  const hex = isRecord(payload) ? payload.record_hash : undefined;
  if (typeof hex !== 'string' || !/^[0-9a-f]{64}$/.test(hex)) return [];
  return [{ tenantId: origin.tenantId, hash: Buffer.from(hex, 'hex') }];
}

@Controller()
export class FromEveryContext {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly vault: Vault,
    private readonly sealer: Sealer,
  ) {}

  @ConsumesBatch(...CHANGE_TOPICS.map(anyEventOn))
  async append(received: ReceivedEvent[]): Promise<void> {
    let size = 0n;
    await this.writes.consumeAllInSql(received, async ({ db, events }) => {
      const audited = events.map((event) => this.toAuditEntry(event));
      await saveAuditEntries(db, audited);
      size = await appendEntries(db, [...events.flatMap(recordsOf), ...audited]);
    });
    this.sealer.logGrewTo(size);
  }

  private toAuditEntry(event: ReceivedEvent): NewAuditEntry {
    const { id, type, occurredAt, payload, origin } = event;
    if (!isId(id)) throw new Refused('audit.event_id_not_ours');
    const { tenantId, correlationId } = origin;
    const source = event.topic.replace(/\.events$/, '');
    const who = actor.safeParse(event.message.actor).data ?? origin.actor;
    const change = { id, type, source, tenantId, correlationId, occurredAt, actor: who, payload };
    const record = auditRecordOf(change, this.vault.keyedHash('audit', id).toString('hex', 0, 16));
    const json = canonicalJson(record);
    return { tenantId, record, json, hash: hash('sha256', json, 'buffer') };
  }
}
