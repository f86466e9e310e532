import { found, MINUTE_MS, newId, Refused } from '@doorstep/kernel';
import { privacyRequestChanged } from '@doorstep/messages';
import { type Loop, systemOrigin, Vault, WritePath } from '@doorstep/messaging';
import {
  type Caller,
  Jobs,
  type Page,
  type PageRequest,
  type Person,
  personOfAnyVersion,
  toPage,
} from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Erasure } from '../generated/client.js';
import { overlap } from './domain/people.js';
import { LegalHolds } from './legal-holds.js';
import { PersonalDataClient } from './personal-data-client.js';
import { type ErasureView, erasureView, type Exported } from './schemas.js';

const LOOK_EVERY_MS = 10_000;
const TRY_AGAIN_MS = { pending: LOOK_EVERY_MS, waiting: MINUTE_MS, held: 10 * MINUTE_MS };

function view({ id, status, requestedAt, completedAt }: Erasure): ErasureView {
  const times = {
    requested_at: requestedAt.toISOString(),
    completed_at: completedAt?.toISOString() ?? null,
  };
  return erasureView.parse({ id, status, ...times });
}

/** A request is kept, encrypted, until every service has carried it out. Then it forgets who asked. */
@Injectable()
export class Erasures {
  private readonly loop: Loop;

  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
    private readonly personalData: PersonalDataClient,
    private readonly holds: LegalHolds,
    jobs: Jobs,
  ) {
    this.loop = jobs.every('erase', LOOK_EVERY_MS, () => this.workOnNext());
  }

  wake(): void {
    this.loop.wake();
  }

  async request(caller: Caller, who: Person): Promise<ErasureView> {
    if (who.named_order_ids.length > 0) {
      // A service that is down must only delay it, so the question is then left for later.
      const findings = await this.personalData
        .locateOne(caller.tenantId, who)
        .catch(() => undefined);
      if (findings === null) throw new Refused('privacy.order_ambiguous');
    }
    const answer = await this.writes.commit(caller, async ({ db, emit }) => {
      const [id, now] = [newId(), new Date()];
      const row = await db.erasure.create({
        data: {
          id,
          tenantId: caller.tenantId,
          person: this.seal(id, who),
          status: 'pending',
          requestedAt: now,
          dueAt: now,
        },
      });
      emit(privacyRequestChanged.of({ request_id: id, change: 'erasure_requested' }, now));
      return view(row);
    });
    this.wake();
    return answer;
  }

  async read({ tenantId }: Caller, id: string): Promise<ErasureView> {
    return view(
      found(await this.db.erasure.findFirst({ where: { tenantId, id } }), 'erasure.not_found'),
    );
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<ErasureView>> {
    const rows = await this.db.erasure.findMany({
      where: { tenantId, id: { lt: cursor } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view, position: ({ id }) => id });
  }

  /** The answer is not kept for an Idempotency-Key: that would be one more copy. */
  async export(caller: Caller, who: Person): Promise<Exported> {
    const known = (await this.personalData.locateOne(caller.tenantId, who))?.found;
    if (!known) throw new Refused('privacy.order_ambiguous');
    const [services, now] = [await this.personalData.export(caller.tenantId, known), new Date()];
    await this.writes.commitStatement(caller, () => ({
      facts: [privacyRequestChanged.of({ request_id: newId(), change: 'exported' }, now)],
      answer: null,
    }));
    return { exported_at: now.toISOString(), services };
  }

  private async workOnNext(): Promise<number> {
    const row = await this.db.erasure.findFirst({
      where: { dueAt: { lte: new Date() } },
      orderBy: { dueAt: 'asc' },
    });
    if (!row?.person) return LOOK_EVERY_MS;
    const { id, tenantId } = row;
    const postpone = (status: keyof typeof TRY_AGAIN_MS, who?: Person): Promise<unknown> =>
      this.db.erasure.update({
        where: { id },
        data: {
          status,
          dueAt: new Date(Date.now() + TRY_AGAIN_MS[status]),
          person: who && this.seal(id, who),
        },
      });
    await postpone('pending');

    const given = personOfAnyVersion.parse(
      JSON.parse(this.vault.open(`erasure:${id}`, row.person)),
    );
    const findings = await this.personalData.locateOne(tenantId, given);
    if (!findings) {
      await postpone('held');
      return 0;
    }
    const { found: who, busy, shared } = findings;
    const order_ids = who.order_ids.filter((id) => !shared.includes(id));
    const covered = await this.holds.covered(tenantId);
    const obstacle =
      covered === 'everyone' || overlap({ ...who, order_ids }, covered)
        ? 'held'
        : busy && 'waiting';
    // Once part of it is erased, the rest could no longer be found from the name.
    await postpone(obstacle || 'pending', who);
    if (obstacle) return 0;

    await this.personalData.forget(tenantId, { person: who });
    await this.writes.commit(systemOrigin('privacy', tenantId), async ({ db, emit }) => {
      const completedAt = new Date();
      await db.erasure.update({
        where: { id },
        data: { status: 'completed', person: null, dueAt: null, completedAt },
      });
      emit(privacyRequestChanged.of({ request_id: id, change: 'erased' }, completedAt));
    });
    return 0;
  }

  private seal(id: string, who: Person): Buffer<ArrayBuffer> {
    return this.vault.seal(`erasure:${id}`, JSON.stringify(who));
  }
}
