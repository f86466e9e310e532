/** A mail server's permanent refusal, as nodemailer reports it. */
export interface MailRefusal {
  readonly responseCode: number;
  readonly response: string;
  /** What it answered, such as `MAIL FROM`. */
  readonly command: string;
}

/** RFC 3463 and 7505: a bad or moved destination address, a disabled or full mailbox, a null MX. */
const RECIPIENT_STATUS = /^5\.(1\.([1-46]|10)|2\.[12])$/;
/** How servers without those codes word a refusal of us. */
const ABOUT_US =
  /relay|rcpthosts|sender|auth|log.?in|verif|denied|block|listed|spam|policy|prohibit|limit|\b(from|helo|ehlo|client|ip|spf|tls)\b/i;

/** The server's words, which often quote the recipient, without any address. */
export function wordsOf({ response }: MailRefusal): string {
  return response.replace(/\S*@\S*/g, '<address>');
}

/**
 * Only the answer to RCPT TO can be about the recipient, but many servers also put off their
 * refusal of the sender or of relaying until then.
 */
export function isAboutRecipient(refusal: MailRefusal): boolean {
  const { command, response, responseCode } = refusal;
  if (command !== 'RCPT TO') return false;
  const status = /^\d{3}[ -](\d\.\d+\.\d+)/.exec(response)?.[1];
  if (status && RECIPIENT_STATUS.test(status)) return true;
  const saysNoMore = status === undefined || ['5.0.0', '5.1.0', '5.5.0'].includes(status);
  return (
    saysNoMore && responseCode >= 550 && responseCode <= 553 && !ABOUT_US.test(wordsOf(refusal))
  );
}
