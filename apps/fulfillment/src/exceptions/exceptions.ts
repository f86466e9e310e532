import { found, Refused } from '@doorstep/kernel';
import { exceptionResolved } from '@doorstep/messages';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { byId, newestFirst } from '../fields.js';
import { recordSignals } from '../health/signal-store.js';
import { legReference } from '../legs/domain/leg.js';
import { toLeg } from '../legs/leg-store.js';
import { Sagas } from '../legs/sagas.js';
import {
  type ExceptionQuery,
  type ExceptionView,
  type Resolution,
  viewException,
} from './schemas.js';

async function readException(db: Db, tenantId: string, id: string): Promise<ExceptionView> {
  return viewException(
    found(
      await db.legException.findFirst({ where: { id, tenantId }, include: { leg: true } }),
      'exception.not_found',
    ),
  );
}

/** The operator's queue. */
@Injectable()
export class Exceptions {
  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
  ) {}

  resolve(
    caller: Caller,
    id: string,
    { action, amount, note }: Resolution,
  ): Promise<ExceptionView> {
    return this.sagas.commit(caller, async (change) => {
      const { leg, code } = await readException(change.db, caller.tenantId, id);
      const held = await this.sagas.lock(change, leg.id);
      const resolvedAt = new Date();
      const { count } = await change.db.legException.updateMany({
        where: { id, resolvedAt: null },
        data: { action, note, resolvedAt },
      });
      if (count === 0) throw new Refused('exception.already_resolved');
      change.emit(
        exceptionResolved.of(
          { ...legReference(toLeg(held.row), action), exception_id: id, by_operator: true },
          resolvedAt,
        ),
      );
      const { refusal } = await this.sagas.apply(change, held, {
        type: 'operator',
        intervention: { action, amount },
      });
      if (refusal) throw new Refused(refusal.code, refusal.facts);
      const providerId = /^(payment|capture)_/.test(code)
        ? held.row.paymentProviderId
        : held.row.providerId;
      if (providerId)
        await recordSignals(change.db, caller.tenantId, [{ providerId, kind: 'intervention' }]);
      return readException(change.db, caller.tenantId, id);
    });
  }

  read({ tenantId }: Caller, id: string): Promise<ExceptionView> {
    return readException(this.db, tenantId, id);
  }

  async list({ tenantId }: Caller, query: ExceptionQuery): Promise<Page<ExceptionView>> {
    const resolvedAt = query.open === undefined ? undefined : query.open ? null : { not: null };
    const leg = {
      id: query.leg_id,
      orderId: query.order_id,
      recipientId: query.recipient_id,
      providerId: query.provider_id,
    };
    const where = { tenantId, code: query.code, resolvedAt, leg, id: { lt: query.cursor } };
    const rows = await this.db.legException.findMany({
      where,
      include: { leg: true },
      ...newestFirst(query),
    });
    return toPage(rows, query.limit, { view: viewException, position: byId });
  }
}
