import { newId } from '@doorstep/kernel';
import { sellerReceipt, sellerReceiptRequested } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Notifier } from '@doorstep/service';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import { WebhookDispatcher } from '../webhooks/webhook-dispatcher.js';
import { ReceiptFormat } from './receipt-format.js';

interface Seller {
  readonly id: string;
  readonly tenantId: string;
  readonly branchId: string | null;
}

/** Queues each receipt for its tenant's jDispatch endpoints. With none, it is dropped. */
@Controller()
export class FromSellerReceipts {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly notifier: Notifier,
    private readonly format: ReceiptFormat,
    private readonly dispatcher: WebhookDispatcher,
  ) {}

  @ConsumesBatch(sellerReceiptRequested)
  async queue(received: Received<typeof sellerReceiptRequested>[]): Promise<void> {
    await this.writes.consumeAll(received, async ({ db, events }) => {
      const sellers = await db.$queryRaw<Seller[]>`
        SELECT id, tenant_id AS "tenantId", options ->> 'branch_id' AS "branchId" FROM webhook_endpoints
        WHERE tenant_id = ANY (${events.map(({ origin }) => origin.tenantId)}::uuid[])
          AND format = 'jdispatch' AND disabled_reason IS NULL
        ORDER BY id FOR KEY SHARE`;
      const now = new Date();
      const data = events.flatMap(({ origin: { tenantId }, payload }) => {
        const receipt = sellerReceipt.parse(this.notifier.unseal(tenantId, payload));
        const about = { tenantId, eventId: payload.notification_id, eventType: 'deliveryReceipt' };
        return sellers
          .filter((seller) => seller.tenantId === tenantId)
          .filter(({ branchId }) => branchId === null || branchId === receipt.branch_id)
          .map(({ id: endpointId }) => {
            const id = newId();
            return {
              ...about,
              id,
              endpointId,
              body: this.format.seal(id, receipt),
              queuedAt: now,
              dueAt: now,
            };
          });
      });
      if (data.length > 0) await db.webhookMessage.createMany({ data });
    });
    this.dispatcher.wake();
  }
}
