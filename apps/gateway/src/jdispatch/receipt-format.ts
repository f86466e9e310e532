import { CODES, readDeliveryResponse, writeReceipt } from '@doorstep/jdispatch';
import { HOUR_MS } from '@doorstep/kernel';
import { type SellerReceipt, sellerReceipt } from '@doorstep/messages';
import { Vault } from '@doorstep/messaging';
import { type Attempt, LOGGER, type Logger } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database } from '../database.js';
import { Mailer } from '../notifications/mailer.js';
import { localeOf } from '../tenants/locale.js';
import { Endpoints } from '../webhooks/endpoints.js';
import type { AttemptResult, DueMessage, EndpointFormat } from '../webhooks/format.js';
import { sellerOptions } from './seller.js';

const FAILURES_BEFORE_EMAIL = 5;

const storedBody = z.object({ sealed: z.string() });

const contextOf = (messageId: string): string => `seller-receipt:${messageId}`;

/** A receipt is kept sealed, and written for each attempt with the endpoint's present credentials. */
@Injectable()
export class ReceiptFormat implements EndpointFormat {
  readonly readsAnswer = true;

  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly endpoints: Endpoints,
    private readonly mailer: Mailer,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** The order's ids stay readable, as in an event's body, because an erasure looks for them. */
  seal(messageId: string, receipt: SellerReceipt): string {
    const sealed = this.vault.seal(contextOf(messageId), JSON.stringify(receipt));
    const { order_id, delivery_order_id } = receipt;
    return JSON.stringify({ order_id, delivery_order_id, sealed: sealed.toString('base64') });
  }

  async write(row: DueMessage): Promise<{ body: string; contentType: string }> {
    const receipt = this.open(row);
    const tenant = await this.db.tenant.findUniqueOrThrow({ where: { id: row.tenantId } });
    const { timeZone } = localeOf(tenant);
    const { form, env } = sellerOptions.parse(row.endpoint.options);
    const { sender_id: senderId, api_key: apiKey } = this.endpoints.credentialsOf(row.endpoint);
    return writeReceipt(
      {
        docId: row.eventId,
        writtenAt: new Date(receipt.written_at),
        invoice: receipt.invoice,
        customerId: receipt.customer_id,
        driverId: receipt.driver_id,
        deliveredAt: new Date(receipt.delivered_at),
        recipient: receipt.recipient_name,
        strokes: receipt.signature_strokes,
      },
      { form, env, senderId, apiKey, timeZone },
    );
  }

  /** The seller's own words may quote the recipient, so only its code is kept. */
  interpret(attempt: Attempt): AttemptResult {
    const code = attempt.answer ? readDeliveryResponse(attempt.answer) : null;
    if ((code ?? attempt.status) === CODES.doNotSendAgain) {
      return {
        ...attempt,
        problem: 'The seller answered 465: do not send it again',
        stop: 'message',
      };
    }
    if (code !== null && code !== CODES.done)
      return { ...attempt, problem: `The seller answered ${code}` };
    const problem = code === null ? 'The answer is not a deliveryResponse' : null;
    return { ...attempt, problem: attempt.problem ?? problem };
  }

  /** One email covers all that was queued by then, and at most one goes out in an hour. */
  async failed(
    row: DueMessage,
    { failures, problem }: { failures: number; problem: string },
  ): Promise<void> {
    if (failures < FAILURES_BEFORE_EMAIL) return;
    const [{ id, url, options }, now] = [row.endpoint, new Date()];
    const before = new Date(Math.min(row.queuedAt.getTime(), now.getTime() - HOUR_MS));
    const { count } = await this.db.webhookEndpoint.updateMany({
      where: { id, OR: [{ alertedAt: null }, { alertedAt: { lt: before } }] },
      data: { alertedAt: now },
    });
    if (count === 0) return;
    const { host } = new URL(url);
    const sending = await this.mailer.send(row.id, {
      to: { name: null, phone: null, email: sellerOptions.parse(options).admin_email },
      subject: `Delivery receipts are not reaching ${host}`,
      text: [
        `The receipt for invoice ${this.open(row).invoice} has failed ${failures} times. Others may be waiting too.`,
        `The last cause: ${problem}.`,
        'Doorstep keeps trying each for three days. To see them:',
        `GET /api/v1/webhook-endpoints/${id}/messages`,
      ].join('\n'),
    });
    if (sending?.problem === null) return;
    this.logger.warn(
      { endpoint_id: id, cause: sending?.problem ?? 'SMTP_URL is not set' },
      'an administrator was not told',
    );
    // The next failure tries the mail server again.
    if (sending && !sending.isFinal) {
      await this.db.webhookEndpoint.updateMany({ where: { id }, data: { alertedAt: null } });
    }
  }

  private open({ id, body }: DueMessage): SellerReceipt {
    // The earliest bodies are the sealed text alone.
    const sealed = body.startsWith('{') ? storedBody.parse(JSON.parse(body)).sealed : body;
    return sellerReceipt.parse(
      JSON.parse(this.vault.open(contextOf(id), Buffer.from(sealed, 'base64'))),
    );
  }
}
