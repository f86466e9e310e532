import { found } from '@doorstep/kernel';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { periodOfLink, requireOrder } from '../access.js';
import { Database } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { statusOf } from './domain/session.js';
import type { SessionQuery, SessionView } from './schemas.js';

/** How sessions stand, without their codes. */
@Injectable()
export class SessionReader {
  constructor(private readonly db: Database) {}

  async read(caller: Caller, id: string): Promise<SessionView> {
    const [view] = await this.find(caller, { id, orderId: caller.link?.orderId }, 1);
    return found(view, 'session.not_found');
  }

  async list(
    caller: Caller,
    { order_id: orderId, cursor, limit }: SessionQuery,
  ): Promise<Page<SessionView>> {
    requireOrder(caller, orderId);
    const views = await this.find(caller, { orderId, id: { lt: cursor } }, limit + 1);
    return toPage(views, limit, { view: (view) => view, position: ({ id }) => id });
  }

  /** All that `where` finds are of one order. */
  private async find(
    caller: Caller,
    where: Prisma.SessionWhereInput,
    take: number,
  ): Promise<SessionView[]> {
    const { tenantId, role, subject } = caller;
    const rows = await this.db.session.findMany({
      where: { ...where, tenantId, openedAt: periodOfLink(caller) },
      omit: { tokenGuard: true },
      include: { proof: { select: { id: true } } },
      orderBy: { id: 'desc' },
      take,
    });
    if (!rows[0]) return [];
    const assignment = await this.db.assignment.findFirst({
      where: { tenantId, orderId: rows[0].orderId },
      orderBy: [{ open: 'desc' }, { deliveryOrderId: 'desc' }],
    });
    if (role === 'driver' && assignment?.driverId !== subject) return [];
    return rows.map((row) => ({
      id: row.id,
      order_id: row.orderId,
      customer_id: row.customerId,
      status: statusOf(row, new Date()),
      rotating: row.rotating,
      co_signed: row.coSigned !== null,
      dp_id: assignment?.driverId ?? null,
      proof_event_id: row.proof?.id ?? null,
      opened_at: row.openedAt.toISOString(),
      expires_at: row.expiresAt.toISOString(),
    }));
  }
}
