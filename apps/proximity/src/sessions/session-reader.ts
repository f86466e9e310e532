import { found } from '@doorstep/kernel';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { namedDelivery, requireOrder, sessionsOfLink } from '../access.js';
import { loadAssignments } from '../assignments/assignment-store.js';
import { matchAssignment } from '../assignments/domain/assignment.js';
import { Database } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { statusOf } from './domain/session.js';
import type { SessionQuery, SessionView } from './schemas.js';

/** How sessions stand, without their codes. */
@Injectable()
export class SessionReader {
  constructor(private readonly db: Database) {}

  async read(caller: Caller, id: string): Promise<SessionView> {
    const [view] = await this.find(caller, { id }, 1);
    return found(view, 'session.not_found');
  }

  async list(
    caller: Caller,
    { order_id: orderId, delivery_order_id: named, cursor, limit }: SessionQuery,
  ): Promise<Page<SessionView>> {
    requireOrder(caller, orderId);
    const OR = named ? [{ deliveryOrderId: named }, { deliveryOrderId: null }] : undefined;
    const views = await this.find(caller, { orderId, OR, id: { lt: cursor } }, limit + 1);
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
      where: { ...where, tenantId, AND: sessionsOfLink(caller) },
      omit: { tokenGuard: true },
      include: { proof: { select: { id: true } } },
      orderBy: { id: 'desc' },
      take,
    });
    if (!rows[0]) return [];
    const assignments = await loadAssignments(this.db, tenantId, rows[0].orderId);
    const visible = rows.flatMap((row) => {
      const deliveryOrderId = namedDelivery(caller, row.deliveryOrderId);
      const clues = { deliveryOrderId, customerId: row.customerId, dpId: subject };
      const driverId = matchAssignment(assignments, clues).assignment?.driverId ?? null;
      return role === 'driver' && driverId !== subject ? [] : { row, driverId };
    });
    return visible.map(({ row, driverId }) => ({
      id: row.id,
      order_id: row.orderId,
      customer_id: row.customerId,
      status: statusOf(row, new Date()),
      rotating: row.rotating,
      co_signed: row.coSigned !== null,
      dp_id: driverId,
      proof_event_id: row.proof?.id ?? null,
      opened_at: row.openedAt.toISOString(),
      expires_at: row.expiresAt.toISOString(),
    }));
  }
}
