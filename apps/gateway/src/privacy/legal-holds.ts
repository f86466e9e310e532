import { found, newId } from '@doorstep/kernel';
import { legalHoldChanged } from '@doorstep/messages';
import { Vault, WritePath } from '@doorstep/messaging';
import {
  type Caller,
  type Page,
  type PageRequest,
  person,
  type Person,
  toPage,
} from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { LegalHold } from '../generated/client.js';
import { sizeOf, union } from './domain/people.js';
import { PersonalDataClient } from './personal-data-client.js';
import { type HoldView, type NewHold, newHold, toPerson } from './schemas.js';

@Injectable()
export class LegalHolds {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
    private readonly personalData: PersonalDataClient,
  ) {}

  place(caller: Caller, terms: NewHold): Promise<HoldView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const id = newId();
      const sealed = this.vault.seal(`hold:${id}`, JSON.stringify(terms));
      const row = await db.legalHold.create({
        data: { id, tenantId: caller.tenantId, terms: sealed, placedAt: new Date() },
      });
      emit(legalHoldChanged.of({ hold_id: id, change: 'placed' }, row.placedAt));
      return this.view(row);
    });
  }

  release(caller: Caller, id: string): Promise<HoldView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const [{ tenantId }, now] = [caller, new Date()];
      const row = found(
        await db.legalHold.findFirst({ where: { tenantId, id } }),
        'legal_hold.not_found',
      );
      await db.legalHold.deleteMany({ where: { id } });
      await db.erasure.updateMany({ where: { tenantId, status: 'held' }, data: { dueAt: now } });
      emit(legalHoldChanged.of({ hold_id: id, change: 'released' }, now));
      return this.view(row);
    });
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<HoldView>> {
    const rows = await this.db.legalHold.findMany({
      where: { tenantId, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: (row) => this.view(row), position: ({ id }) => id });
  }

  /** All that the holds and the open disputes cover. */
  async covered(tenantId: string): Promise<Person | 'everyone'> {
    const named = (await this.db.legalHold.findMany({ where: { tenantId } })).map((row) =>
      toPerson(this.view(row)),
    );
    if (named.some((each) => sizeOf(each) === 0)) return 'everyone';
    const { found: kept, held } = await this.personalData.locate(
      tenantId,
      person.parse(union(...named)),
    );
    if (sizeOf(held) === 0) return kept;
    return (await this.personalData.locate(tenantId, person.parse(union(kept, held)))).found;
  }

  private view({ id, terms, placedAt }: LegalHold): HoldView {
    const opened = newHold.parse(JSON.parse(this.vault.open(`hold:${id}`, terms)));
    return { id, ...opened, placed_at: placedAt.toISOString() };
  }
}
