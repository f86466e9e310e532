import { formatMoney, type Money, Refused, splitCents } from '@doorstep/kernel';
import {
  menuItemRestocked,
  menuItemSoldOut,
  menuOverrideCleared,
  menuOverrideSet,
} from '@doorstep/messages';
import type { Fact } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { reviseMenus } from '../allergens/revisions.js';
import { Clock } from '../calendar.js';
import { Database, type Db } from '../database.js';
import { lockChain } from '../menu-writes.js';
import type { Adjustment } from '../menus/domain/local-menu.js';
import { locationTermsOf } from '../restaurants/to-restaurants.js';
import { keyOf, loadAdjustments, loadLocation, lockLocation } from './location-store.js';
import type { AdjustmentsView, Override } from './schemas.js';

/** They all travel to the tills in one record. */
const MAX_ADJUSTMENTS = 5000;

export interface Target {
  readonly location_id: string;
  readonly item_id: string;
}

const priceText = (price: Money | null): string | null =>
  price === null ? null : formatMoney(price);

function view(adjustments: readonly Adjustment[]): AdjustmentsView {
  return {
    overrides: adjustments
      .filter(({ kind }) => kind === 'override')
      .map(({ itemId, price, excluded }) => ({
        item_id: itemId,
        price: priceText(price),
        excluded,
      })),
    sold_out: adjustments.flatMap(({ kind, itemId, until }) =>
      kind === 'sold_out' && until ? [{ item_id: itemId, until: until.toISOString() }] : [],
    ),
  };
}

/** What a location changes without a release. Only that location's row is locked, unless an excluded item comes back. */
@Injectable()
export class Adjustments {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly clock: Clock,
  ) {}

  async read(caller: Caller, id: string): Promise<AdjustmentsView> {
    const location = await loadLocation(this.db, caller, id);
    return view(await loadAdjustments(this.db, location, this.clock.notBefore(location.changedAt)));
  }

  override(
    caller: Caller,
    target: Target,
    { price, excluded }: Override,
  ): Promise<AdjustmentsView> {
    return this.replace(caller, target, 'override', { price, excluded, until: null }, (now) =>
      menuOverrideSet.of({ ...target, price: priceText(price), excluded }, now),
    );
  }

  clearOverride(caller: Caller, target: Target): Promise<AdjustmentsView> {
    return this.replace(caller, target, 'override', null, (now) =>
      menuOverrideCleared.of(target, now),
    );
  }

  markSoldOut(caller: Caller, target: Target, until: Date): Promise<AdjustmentsView> {
    return this.replace(
      caller,
      target,
      'sold_out',
      { price: null, excluded: false, until },
      (now) => menuItemSoldOut.of({ ...target, until: until.toISOString() }, now),
    );
  }

  restock(caller: Caller, target: Target): Promise<AdjustmentsView> {
    return this.replace(caller, target, 'sold_out', null, (now) =>
      menuItemRestocked.of(target, now),
    );
  }

  /** Ends the adjustment that holds now, which keeps the past as it was, and begins `next`. */
  private replace(
    caller: Caller,
    { location_id: locationId, item_id: itemId }: Target,
    kind: Adjustment['kind'],
    next: Omit<Adjustment, 'itemId' | 'kind'> | null,
    eventAt: (now: Date) => Fact,
  ): Promise<AdjustmentsView> {
    const { tenantId } = caller;
    return this.writes.commit(caller, async (change) => {
      const { db, emit } = change;
      const subject = { tenantId, locationId, itemId, kind };
      const comesBack =
        !next?.excluded &&
        (await db.adjustment.count({ where: { ...subject, excluded: true, until: null } })) > 0;
      if (comesBack) {
        // Before the location's lock, in the order that every other change takes them.
        await reviseMenus(await lockChain(change, this.clock), { itemIds: [itemId] });
      }
      const location = await lockLocation(db, caller, locationId);
      const now = this.clock.notBefore(location.changedAt);
      if (next?.until && next.until <= now) throw new Refused('menu.sold_out_in_the_past');
      if ((await db.item.count({ where: { tenantId, id: itemId } })) === 0) {
        throw new Refused('menu.item_not_found', { item_id: itemId });
      }
      const ended = await db.adjustment.updateMany({
        where: { ...subject, OR: [{ until: null }, { until: { gt: now } }] },
        data: { until: now },
      });
      if (next) {
        const { price, ...terms } = next;
        const [priceCents, priceRest] = price === null ? [null, 0] : splitCents(price);
        await db.adjustment.create({
          data: { ...subject, ...terms, priceCents, priceRest, since: now },
        });
      }
      const adjustments = await loadAdjustments(db, location, now);
      if (adjustments.length > MAX_ADJUSTMENTS) {
        throw new Refused('menu.too_many_adjustments', { limit: MAX_ADJUSTMENTS });
      }
      if (next || ended.count > 0) {
        const data = { version: { increment: 1 }, changedAt: now };
        await db.location.update({ where: keyOf(location), data });
        emit(eventAt(now), locationTermsOf(location, adjustments, now));
      }
      return view(adjustments);
    });
  }
}
