import { messageOf } from '@doorstep/kernel';
import { type Attempt, SETTINGS, WebhookSender } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import nodemailer from 'nodemailer';
import { z } from 'zod';
import type { Notification } from '../generated/client.js';
import type { Settings } from '../settings.js';
import type { Content } from './content.js';
import { NotificationWebhooks } from './notification-webhooks.js';

const SMTP_LIMITS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 15_000 };
const smtpRefusal = z.object({ responseCode: z.int() });

export interface Sending extends Attempt {
  readonly channel: 'webhook' | 'email';
  /** Trying again cannot help. */
  readonly isFinal: boolean;
}

/** The ways to a customer: the tenant's own webhook if it has one, and otherwise email. */
@Injectable()
export class Channels implements OnApplicationShutdown {
  private readonly sender: WebhookSender;
  private readonly mailer: ReturnType<typeof nodemailer.createTransport> | null;

  constructor(
    private readonly webhooks: NotificationWebhooks,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    const url = settings.SMTP_URL;
    this.sender = new WebhookSender({ allowPrivate: settings.WEBHOOKS_ALLOW_PRIVATE });
    this.mailer = url ? nodemailer.createTransport({ ...SMTP_LIMITS, url }) : null;
  }

  /** Null if there is no way to this customer. */
  async send(row: Notification, message: Content, stopping: AbortSignal): Promise<Sending | null> {
    const endpoint = await this.webhooks.endpointOf(row.tenantId);
    if (!endpoint) return this.email(row, message);
    const body = JSON.stringify({
      id: row.id,
      tenant_id: row.tenantId,
      created_at: row.createdAt,
      ...message,
    });
    const attempt = await this.sender.send({ ...endpoint, id: row.id, body }, stopping);
    return { ...attempt, channel: 'webhook', isFinal: attempt.status === 410 };
  }

  onApplicationShutdown(): Promise<void> {
    return this.sender.close();
  }

  /** Null with no mail server or no address. */
  async email(
    { id }: Pick<Notification, 'id'>,
    { to, subject, text, receipt }: Pick<Content, 'to' | 'subject' | 'text' | 'receipt'>,
  ): Promise<Sending | null> {
    if (!this.mailer || to.email === null) return null;
    const attachment = { filename: 'receipt.json', content: JSON.stringify(receipt, null, 2) };
    try {
      await this.mailer.sendMail({
        from: this.settings.SMTP_FROM,
        // As an object, an address is never read as a list of several.
        to: { name: to.name ?? '', address: to.email },
        messageId: `<${id}@doorstep>`,
        subject,
        text,
        attachments: receipt ? [attachment] : [],
      });
      return { channel: 'email', problem: null, isFinal: false };
    } catch (error) {
      // A mail server's own words often quote the recipient, so only its code is kept.
      const code = smtpRefusal.safeParse(error).data?.responseCode;
      const problem = code ? `The mail server answered ${code}` : messageOf(error);
      // 530 to 535 are about our own sign-in, which an administrator can mend.
      return { channel: 'email', problem, isFinal: code !== undefined && code >= 550 };
    }
  }
}
