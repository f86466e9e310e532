import { matchesSearch, Refused } from '@doorstep/kernel';
import { menuReleaseAcknowledged } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Clock } from '../calendar.js';
import { Database, type Db } from '../database.js';
import type { Location, Prisma } from '../generated/client.js';
import { editionAt, lastChangeOf, startIn, type Timeline } from '../releases/domain/timeline.js';
import { loadTimeline } from '../releases/release-store.js';
import { keyOf, loadLocation, lockLocation, placeOf } from './location-store.js';
import type { LocationQuery, LocationView, RolloutView } from './schemas.js';

interface Moment {
  readonly timeline: Timeline;
  readonly now: Date;
}

function releaseIn(zone: string, { timeline, now }: Moment): string | null {
  return editionAt(timeline, zone, now).releaseId;
}

function view(location: Location, moment: Moment): LocationView {
  const releaseId = releaseIn(location.timeZone, moment);
  return {
    id: location.id,
    ...placeOf(location),
    release_id: releaseId,
    acknowledged_release_id: location.acknowledgedReleaseId,
    acknowledged_at: location.acknowledgedAt?.toISOString() ?? null,
    behind: location.acknowledgedReleaseId !== releaseId,
  };
}

/** Which locations have the release in force. It is worked out when asked, not when publishing. */
@Injectable()
export class Rollout {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly clock: Clock,
  ) {}

  acknowledge(caller: Caller, id: string, releaseId: string | null): Promise<LocationView> {
    const { tenantId } = caller;
    return this.writes.commit(caller, async ({ db, emit }) => {
      const location = await lockLocation(db, caller, id);
      const moment = await this.momentOf(db, tenantId);
      const { timeline, now } = moment;
      const release = timeline.find((each) => each.id === releaseId);
      if (releaseId !== null && (!release || startIn(release, location.timeZone) > now.getTime())) {
        const exists = (await db.release.count({ where: { tenantId, id: releaseId } })) > 0;
        throw new Refused(exists ? 'menu.release_not_in_force' : 'menu.release_not_found');
      }
      const saved = await db.location.update({
        where: keyOf(location),
        data: { acknowledgedReleaseId: releaseId, acknowledgedAt: now },
      });
      emit(menuReleaseAcknowledged.of({ location_id: id, release_id: releaseId }, now));
      return view(saved, moment);
    });
  }

  async read(caller: Caller, id: string, db: Db = this.db): Promise<LocationView> {
    return view(await loadLocation(db, caller, id), await this.momentOf(db, caller.tenantId));
  }

  async list({ tenantId }: Caller, query: LocationQuery): Promise<Page<LocationView>> {
    const { limit, cursor, behind, search } = query;
    const moment = await this.momentOf(this.db, tenantId);
    const filter = behind === undefined ? {} : await this.whereBehind(tenantId, moment, behind);
    const named = search === undefined ? undefined : await this.idsNamed(tenantId, search);
    const rows = await this.db.location.findMany({
      where: { tenantId, id: { gt: cursor, in: named }, ...filter },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: (row) => view(row, moment), position: (row) => row.id });
  }

  async count({ tenantId }: Caller): Promise<RolloutView> {
    const filter = await this.whereBehind(tenantId, await this.momentOf(this.db, tenantId), true);
    const behind = await this.db.location.count({ where: { tenantId, ...filter } });
    return { locations: await this.db.location.count({ where: { tenantId } }), behind };
  }

  private async idsNamed(tenantId: string, search: string): Promise<string[]> {
    const select = { id: true, name: true };
    const all = await this.db.location.findMany({ where: { tenantId }, select });
    return all.filter(({ id, name }) => matchesSearch(`${id} ${name}`, search)).map(({ id }) => id);
  }

  private async momentOf(db: Db, tenantId: string): Promise<Moment> {
    const timeline = await loadTimeline(db, tenantId);
    return { timeline, now: this.clock.notBefore(lastChangeOf(timeline)) };
  }

  private async whereBehind(
    tenantId: string,
    moment: Moment,
    behind: boolean,
  ): Promise<Prisma.LocationWhereInput> {
    const { zones = [] } = (await this.db.chain.findUnique({ where: { tenantId } })) ?? {};
    const OR = zones.flatMap((timeZone): Prisma.LocationWhereInput[] => {
      const releaseId = releaseIn(timeZone, moment);
      if (!behind) return [{ timeZone, acknowledgedReleaseId: releaseId }];
      // In SQL, null is not "different from" an id.
      const never = releaseId === null ? [] : [{ timeZone, acknowledgedReleaseId: null }];
      return [{ timeZone, acknowledgedReleaseId: { not: releaseId } }, ...never];
    });
    return { OR };
  }
}
