import { timingSafeEqual } from 'node:crypto';
import { found, HOUR_MS, Refused } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { type Principal, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { type DeliveryOrder, isOpen } from '../orders/domain/delivery-order.js';
import { toOrder } from '../orders/order-store.js';
import type { Settings } from '../settings.js';

const PREFIX = 'dsl_';
const ID_BYTES = 16;
const TAG_BYTES = 20;
/** The start of the tag, which stays when a link is replaced. It spares a made-up token the query. */
const STEADY_BYTES = 8;

export type LinkHolder = Pick<Principal, 'tenantId' | 'subject' | 'link'>;

/** A link token is a delivery order's id and an HMAC of it, so no token is stored anywhere. */
@Injectable()
export class Links {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Null once it has expired. */
  urlOf(order: DeliveryOrder): string | null {
    if (this.hasExpired(order)) return null;
    return `${this.settings.PUBLIC_URL.replace(/\/+$/, '')}/track/${this.tokenOf(order)}`;
  }

  expiryOf({ closedAt }: DeliveryOrder): Date | null {
    return closedAt && new Date(closedAt.getTime() + this.settings.LINK_GRACE_HOURS * HOUR_MS);
  }

  async resolve(token: string): Promise<LinkHolder> {
    const hex = Buffer.from(token.slice(PREFIX.length), 'base64url').toString('hex', 0, ID_BYTES);
    const id = hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    const startsAs = (other: string, length = other.length): boolean =>
      Buffer.byteLength(token) === other.length &&
      timingSafeEqual(
        Buffer.from(token).subarray(0, length),
        Buffer.from(other).subarray(0, length),
      );
    const steadyLength = PREFIX.length + ((ID_BYTES + STEADY_BYTES) / 3) * 4;
    const isOurs = startsAs(this.tokenOf({ id, linkVersion: 0 }), steadyLength);
    // The one query that no tenant binds: the token is what says whose order this is.
    const row = isOurs ? await this.db.deliveryOrder.findUnique({ where: { id } }) : null;
    const order = toOrder(found(row, 'link.not_found'));
    if (!startsAs(this.tokenOf(order)))
      throw new Refused(order.linkVersion > 0 ? 'link.revoked' : 'link.not_found');
    if (this.hasExpired(order)) throw new Refused('link.expired');

    const { tenantId, orderId, customerId, createdAt, closedAt } = order;
    const others = { tenantId, orderId, id: { not: id } };
    const firstOf = (where: Prisma.DeliveryOrderWhereInput): Promise<{ createdAt: Date } | null> =>
      this.db.deliveryOrder.findFirst({
        where: { ...others, ...where },
        select: { createdAt: true },
        orderBy: { createdAt: 'asc' },
      });
    const [beside, next] = await Promise.all([
      firstOf({
        createdAt: { lt: closedAt ?? undefined },
        OR: [{ closedAt: null }, { closedAt: { gt: createdAt } }],
      }),
      closedAt && firstOf({ createdAt: { gte: closedAt } }),
    ]);
    const during = { since: createdAt.toISOString(), until: next?.createdAt.toISOString() ?? null };
    const link = { orderId, customerId, open: isOpen(order), shared: beside !== null, ...during };
    return { tenantId, subject: id, link };
  }

  private hasExpired(order: DeliveryOrder): boolean {
    return (this.expiryOf(order)?.getTime() ?? Infinity) <= Date.now();
  }

  private tokenOf({ id, linkVersion }: Pick<DeliveryOrder, 'id' | 'linkVersion'>): string {
    const first = this.vault.keyedHash('link', id);
    const present =
      linkVersion === 0 ? first : this.vault.keyedHash('link', `${id} ${linkVersion}`);
    const tag = [first.subarray(0, STEADY_BYTES), present.subarray(STEADY_BYTES, TAG_BYTES)];
    return (
      PREFIX +
      Buffer.concat([Buffer.from(id.replaceAll('-', ''), 'hex'), ...tag]).toString('base64url')
    );
  }
}
