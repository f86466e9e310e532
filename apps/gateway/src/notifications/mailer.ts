import { messageOf } from '@doorstep/kernel';
import { LOGGER, type Logger, Metrics, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import nodemailer from 'nodemailer';
import { z } from 'zod';
import { FALLBACK_SENDER, type Settings } from '../settings.js';
import type { Content } from './content.js';
import { isAboutRecipient, wordsOf } from './domain/mail-refusal.js';

const SMTP_LIMITS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 15_000 };
const smtpRefusal = z.object({ responseCode: z.int(), response: z.string(), command: z.string() });

type Email = Pick<Content, 'to' | 'subject' | 'text' | 'receipt'>;

export interface Mailing {
  readonly problem: string | null;
  /** Trying again cannot help. */
  readonly isFinal: boolean;
  /** The server refuses us and not the recipient, until an administrator puts that right. */
  readonly isOurFault?: boolean;
}

@Injectable()
export class Mailer {
  private readonly transport: ReturnType<typeof nodemailer.createTransport> | null;
  private readonly from: string;
  private readonly refusals: ReturnType<Metrics['counter']>;

  constructor(
    @Inject(SETTINGS) { SMTP_URL: url, SMTP_FROM: from }: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    metrics: Metrics,
  ) {
    this.transport = url ? nodemailer.createTransport({ ...SMTP_LIMITS, url }) : null;
    this.from = from;
    this.refusals = metrics.counter(
      'mail_sender_refusals_total',
      'Times that the mail server refused our sender, our log-in or relaying',
    );
    // Not fatal, since installations run without it.
    if (url && from === FALLBACK_SENDER) {
      logger.error(`SMTP_URL is set, so set SMTP_FROM too: most mail servers refuse ${from}`);
    }
  }

  /** Null with no mail server or no address. */
  async send(id: string, { to, subject, text, receipt }: Email): Promise<Mailing | null> {
    if (!this.transport || to.email === null) return null;
    const attachment = { filename: 'receipt.json', content: JSON.stringify(receipt, null, 2) };
    try {
      await this.transport.sendMail({
        from: this.from,
        // As an object, an address is never read as a list of several.
        to: { name: to.name ?? '', address: to.email },
        messageId: `<${id}@doorstep>`,
        subject,
        text,
        attachments: receipt ? [attachment] : [],
      });
      return { problem: null, isFinal: false };
    } catch (error) {
      return this.judge(error);
    }
  }

  private judge(error: unknown): Mailing {
    const refusal = smtpRefusal.safeParse(error).data;
    if (!refusal) return { problem: messageOf(error), isFinal: false };
    // A mail server's own words often quote the recipient, so only its code is stored.
    const answered = `The mail server answered ${refusal.responseCode}`;
    if (refusal.responseCode < 500) return { problem: answered, isFinal: false };
    if (isAboutRecipient(refusal)) return { problem: answered, isFinal: true };

    this.refusals.inc();
    const { command } = refusal;
    this.logger.error({ command, answer: wordsOf(refusal) }, 'the mail server refuses us');
    const advice = 'An administrator must check SMTP_FROM and the account in SMTP_URL.';
    return { problem: `${answered} to ${command}. ${advice}`, isFinal: false, isOurFault: true };
  }
}
