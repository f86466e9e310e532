import { DAY_MS, HOUR_MS } from '@doorstep/kernel';
import { personalDataPurged, retentionSet } from '@doorstep/messages';
import { type Origin, systemOrigin, WritePath } from '@doorstep/messaging';
import { type Caller, Jobs } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { LegalHolds } from './legal-holds.js';
import { PersonalDataClient } from './personal-data-client.js';
import type { Retention } from './schemas.js';

/** Purges each tenant's old personal data once a day. */
@Injectable()
export class RetentionPolicies {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly personalData: PersonalDataClient,
    private readonly holds: LegalHolds,
    jobs: Jobs,
  ) {
    jobs.every('purge', HOUR_MS, async () => {
      const due = await db.tenant.findFirst({
        where: { purgedAt: { lt: new Date(Date.now() - DAY_MS) } },
        orderBy: { purgedAt: 'asc' },
      });
      if (due) await this.purge(systemOrigin('retention', due.id));
      return due ? 0 : HOUR_MS;
    });
  }

  async read({ tenantId: id }: Origin): Promise<Retention> {
    return { days: (await this.db.tenant.findUniqueOrThrow({ where: { id } })).retentionDays };
  }

  set(caller: Caller, { days }: Retention): Promise<Retention> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      await db.tenant.update({ where: { id: caller.tenantId }, data: { retentionDays: days } });
      emit(retentionSet.of({ tenant_id: caller.tenantId, days }, new Date()));
      return { days };
    });
  }

  async purge(origin: Origin): Promise<{ purged: number }> {
    const [{ tenantId }, { days }, now] = [origin, await this.read(origin), new Date()];
    const covered = await this.holds.covered(tenantId);
    const purged =
      days === null || covered === 'everyone'
        ? 0
        : await this.personalData.forget(tenantId, {
            person: covered,
            before: new Date(now.getTime() - days * DAY_MS),
          });
    return this.writes.commit(origin, async ({ db, emit }) => {
      await db.tenant.update({ where: { id: tenantId }, data: { purgedAt: now } });
      if (purged > 0) emit(personalDataPurged.of({ tenant_id: tenantId, count: purged }, now));
      return { purged };
    });
  }
}
