import { enforce, HOUR_MS, randomHex, Refused, SECOND_MS } from '@doorstep/kernel';
import { offlineNoncesIssued } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { requireDriver, retryUntilAssigned } from '../access.js';
import { Database, type Db } from '../database.js';
import { consentCovers } from '../evidence/domain/consent.js';
import { policyOf } from '../policy/domain/policy.js';
import { usableKey } from '../proofs/domain/proof.js';
import type { Settings } from '../settings.js';
import { activeKey } from './domain/driver-key.js';
import { lockKeyring } from './keyring.js';
import type { NonceRequest, OfflineKit } from './schemas.js';

const MAX_UNUSED = 2000;

/** What a driver takes along to prove orders where there is no signal. */
@Injectable()
export class OfflineNonces {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async draw(caller: Caller, dpId: string, request: NonceRequest): Promise<OfflineKit> {
    requireDriver(caller, dpId);
    const asked = [...new Set(request.order_ids)];
    let refused: string[] = [];
    await retryUntilAssigned(async () => {
      const open = await this.db.assignment.findMany({
        where: { tenantId: caller.tenantId, orderId: { in: asked }, open: true },
      });
      refused = [...Map.groupBy(open, ({ orderId }) => orderId)]
        .filter(([, sharing]) => sharing.every(({ driverId }) => driverId !== dpId))
        .map(([orderId]) => orderId);
      if (refused.length > 0) throw new Refused('proof.not_the_orders_driver');
    }).catch((error: unknown) => {
      // One order that has passed to someone else must not cost a driver the rest.
      if (!(error instanceof Refused) || refused.length === asked.length) throw error;
    });
    const orderIds = asked.filter((id) => !refused.includes(id));
    return this.writes.commit(caller, async (change) => ({
      ...(await this.issue(change, { dpId, orderIds, count: request.per_order })),
      refused_order_ids: refused,
    }));
  }

  private async issue(
    { db, emit, origin: { tenantId } }: Change<Db>,
    { dpId, orderIds, count }: { dpId: string; orderIds: string[]; count: number },
  ): Promise<Omit<OfflineKit, 'refused_order_ids'>> {
    const keyring = await lockKeyring(db, tenantId, dpId);
    const key = activeKey(keyring) ?? keyring.keys[0] ?? null;
    const { id: driverKeyId } = enforce(usableKey({ ...keyring, key }, dpId));
    const [issuedAt, windowMs] = [new Date(), this.settings.OFFLINE_WINDOW_HOURS * HOUR_MS];
    const expiresAt = new Date(issuedAt.getTime() + windowMs);
    const unused = await db.challenge.count({
      where: { driverKeyId, expiresAt: { gt: issuedAt } },
    });
    if (unused + orderIds.length * count > MAX_UNUSED)
      throw new Refused('driver_key.too_many_nonces', { limit: MAX_UNUSED });

    const where = { tenantId, orderId: { in: ['', ...orderIds] } };
    const policies = [
      ...(await db.policy.findMany({ where })),
      ...(await db.deliveryPolicy.findMany({ where })),
    ];
    const consents = await db.evidenceConsent.findMany({
      where: { tenantId, orderId: { in: orderIds } },
    });
    const own = await db.assignment.findMany({
      where: { tenantId, orderId: { in: orderIds }, open: true, driverId: dpId },
    });
    const hasConsent = (id: string): boolean => {
      const idsIn = (rows: { orderId: string; deliveryOrderId: string }[]): string[] =>
        rows.filter(({ orderId }) => orderId === id).map((row) => row.deliveryOrderId);
      return [null, ...idsIn(own)].every((each) => consentCovers(idsIn(consents), each));
    };
    const orders = orderIds.map((id) => ({
      order_id: id,
      nonces: Array.from({ length: count }, () => randomHex(16)),
      evidence_consent: hasConsent(id),
      policy: policyOf(
        policies.filter(({ orderId }) => ['', id].includes(orderId)),
        own.filter(({ orderId }) => orderId === id).map((each) => each.deliveryOrderId),
      ),
    }));
    await db.challenge.createMany({
      data: orders.flatMap(({ order_id: orderId, nonces }) =>
        nonces.map((nonce) => ({
          nonce,
          tenantId,
          dpId,
          orderId,
          driverKeyId,
          issuedAt,
          expiresAt,
        })),
      ),
    });
    const expires_at = expiresAt.toISOString();
    emit(
      ...orderIds.map((order_id) =>
        offlineNoncesIssued.of({ dp_id: dpId, order_id, count, expires_at }, issuedAt),
      ),
    );
    const { _max: highest } = await db.proof.aggregate({
      where: { driverKeyId },
      _max: { counter: true },
    });
    return {
      server_time: issuedAt.toISOString(),
      last_counter: Number(highest.counter ?? 0),
      expires_at,
      submit_within_seconds: windowMs / SECOND_MS,
      orders,
    };
  }
}
