import { isId, isRecord, Refused } from '@doorstep/kernel';
import { actor, anyEventOn, CHANGE_TOPICS } from '@doorstep/messages';
import { ConsumesBatch, type ReceivedEvent, Vault, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { hash } from 'node:crypto';
import { z } from 'zod';
import { Sealer } from '../checkpoints/sealer.js';
import type { Db } from '../database.js';
import { appendEntries, type NewEntry } from '../log/tree-store.js';
import { type NewAuditEntry, saveAuditEntries, toAuditEntry } from './audit-store.js';
import { auditRecordOf } from './domain/audit-entry.js';
import { withoutRepeats } from './repeats.js';

const knownActor = z.compile(actor);

/** An event that has a `record_hash` stands for a record which its context keeps, such as a proof. */
function recordOf({ origin, payload }: ReceivedEvent): NewEntry | null {
  const hex = isRecord(payload) ? payload.record_hash : undefined;
  if (typeof hex !== 'string' || !/^[0-9a-f]{64}$/.test(hex)) return null;
  return { tenantId: origin.tenantId, hash: Buffer.from(hex, 'hex') };
}

@Controller()
export class FromEveryContext {
  private readonly saltKey: string;

  constructor(
    private readonly writes: WritePath<Db>,
    private readonly sealer: Sealer,
    vault: Vault,
  ) {
    this.saltKey = vault.keyedHash('audit', 'salts').toString('hex');
  }

  @ConsumesBatch(...CHANGE_TOPICS.map(anyEventOn))
  async append(received: ReceivedEvent[]): Promise<void> {
    let size = 0n;
    await this.writes.consumeAllInSql(received, async ({ db, events }) => {
      const changes = await withoutRepeats(
        db,
        events.map((event) => ({ audit: this.audit(event), record: recordOf(event) })),
      );
      const audited = changes.map(({ audit }) => audit);
      await saveAuditEntries(db, audited);
      // Records go last, so that no checkpoint holds one without its audit entry.
      size = await appendEntries(db, [
        ...audited,
        ...changes.flatMap(({ record }) => record ?? []),
      ]);
    });
    this.sealer.logGrewTo(size);
  }

  private audit(event: ReceivedEvent): NewAuditEntry {
    const { id, type, occurredAt, payload, origin } = event;
    if (!isId(id)) throw new Refused('audit.event_id_not_ours');
    const { tenantId, correlationId } = origin;
    const source = event.topic.replace(/\.events$/, '');
    const who = knownActor.safeParse(event.message.actor).data ?? origin.actor;
    const change = { id, type, source, tenantId, correlationId, occurredAt, actor: who, payload };
    // Ids have one length and half of the hash is withheld, so it needs no HMAC, which costs more.
    const salt = hash('sha256', this.saltKey + id).slice(0, 32);
    return toAuditEntry(auditRecordOf(change, salt));
  }
}
