import { DAY_MS, found, Refused } from '@doorstep/kernel';
import { messageSent } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, mayActFor, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { findActiveDriver } from '../drivers/drivers.js';
import type { Prisma } from '../generated/client.js';
import { postMessages } from './message-store.js';
import { type MessageQuery, type MessageView, type NewMessage, viewMessage } from './schemas.js';

const KEEP_MS = 30 * DAY_MS;
const MAX_IN_A_DOWNLOAD = 500;

export function visibleTo(caller: Caller, driverId?: string): Prisma.MessageWhereInput {
  if (driverId !== undefined && !mayActFor(caller, driverId)) {
    throw new Refused('driver.not_found', { driver_id: driverId });
  }
  return { tenantId: caller.tenantId, driverId: caller.subject ?? driverId };
}

export function waitingFor({ role }: Pick<Caller, 'role'>): Prisma.MessageWhereInput {
  return { readAt: null, kind: role === 'driver' ? { not: 'from_driver' } : 'from_driver' };
}

@Injectable()
export class Messages {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    jobs: Jobs,
  ) {
    jobs.prune('forget-messages', (limit) =>
      db.message.deleteMany({ where: { sentAt: { lt: new Date(Date.now() - KEEP_MS) } }, limit }),
    );
  }

  send(caller: Caller, { driver_id: driverId, text }: NewMessage): Promise<MessageView> {
    if (!mayActFor(caller, driverId))
      throw new Refused('driver.not_found', { driver_id: driverId });
    const kind = caller.role === 'driver' ? 'from_driver' : 'from_dispatcher';
    return this.writes.commit(caller, async (change) => {
      await findActiveDriver(change.db, caller.tenantId, driverId);
      const [posted] = await postMessages(change, [{ driverId, kind, text }]);
      const message = found(posted, 'internal_error');
      change.emit(
        messageSent.of({ message_id: message.id, driver_id: driverId, kind }, message.sentAt),
      );
      return viewMessage(message);
    });
  }

  markRead(caller: Caller, ids: string[]): Promise<{ read: number }> {
    return this.writes.commit(caller, async ({ db }) => {
      const where = { ...visibleTo(caller), ...waitingFor(caller), id: { in: ids } };
      return { read: (await db.message.updateMany({ where, data: { readAt: new Date() } })).count };
    });
  }

  async list(caller: Caller, query: MessageQuery): Promise<Page<MessageView>> {
    const rows = await this.db.message.findMany({
      where: {
        ...visibleTo(caller, query.driver_id),
        ...(query.status && waitingFor(caller)),
        position: { lt: query.cursor },
      },
      orderBy: { position: 'desc' },
      take: query.limit + 1,
    });
    return toPage(rows, query.limit, {
      view: viewMessage,
      position: (row) => String(row.position),
    });
  }

  /** The newest, oldest first, so that an app which marks nothing as read still gets the latest. */
  async waitingForDriver(caller: Caller, driverId: string): Promise<MessageView[]> {
    const rows = await this.db.message.findMany({
      where: { ...visibleTo(caller, driverId), ...waitingFor({ role: 'driver' }) },
      orderBy: { position: 'desc' },
      take: MAX_IN_A_DOWNLOAD,
    });
    return rows.reverse().map(viewMessage);
  }
}
