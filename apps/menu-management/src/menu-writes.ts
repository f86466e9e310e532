import { wallTime } from '@doorstep/kernel';
import { type Change, WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Clock } from './calendar.js';
import type { Db } from './database.js';
import type { Chain } from './generated/client.js';

/** A change that holds the lock on its tenant's chain. */
export interface MenuChange extends Change<Db> {
  readonly chain: Chain;
  readonly now: Date;
}

/** The date at the chain's head office. */
export function todayOf({ chain, now }: MenuChange): string {
  return wallTime(now, chain.timeZone).date;
}

/** For a change that has no caller, or needs the lock only sometimes. The chain must exist. */
export async function lockChain(change: Change<Db>, clock: Clock): Promise<MenuChange> {
  const chain = await change.db.chain.update({
    where: { tenantId: change.origin.tenantId },
    data: { version: { increment: 0 } },
  });
  return { ...change, chain, now: clock.now() };
}

/**
 * Runs one tenant's changes to items, releases and locations one at a time. A few people make
 * them, and this way no snapshot sees half of an import and no two publishes miss each other.
 */
@Injectable()
export class MenuWrites {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly clock: Clock,
  ) {}

  commit<T>(caller: Caller, work: (change: MenuChange) => Promise<T>): Promise<T> {
    const { tenantId, timeZone, currency } = caller;
    return this.writes.commit(caller, async (change) => {
      const chain = await change.db.chain.upsert({
        where: { tenantId },
        create: { tenantId, timeZone, currency, zones: [] },
        update: { timeZone, currency },
      });
      return work({ ...change, chain, now: this.clock.now() });
    });
  }
}
