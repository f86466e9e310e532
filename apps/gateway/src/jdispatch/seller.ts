import { FORMS } from '@doorstep/jdispatch';
import { clearable, text } from '@doorstep/kernel';
import { z } from 'zod';

/** zod's own pattern lets through what no mail server takes (RFC 5321, 4.1.2 and 4.5.3.1). */
function isDeliverable(address: string): boolean {
  const [local = '', domain = ''] = address.split('@');
  return local.length <= 64 && domain.split('.').every((label) => /^.{0,62}[^-]$/.test(label));
}

const mailbox = z
  .email()
  .max(254)
  .refine(
    isDeliverable,
    'must have at most 64 characters before the @, and a domain name after it',
  );

export const sellerOptions = z.object({
  admin_email: mailbox.describe('Is told when a receipt has failed five times'),
  form: z.enum(FORMS).default('xml'),
  env: clearable(text(50)).default(null),
  branch_id: clearable(text(128)).default(null).describe('Every branch unless given'),
});

export const sellerCredentials = z.object({ sender_id: text(200), api_key: text(500) });

export const sellerTerms = sellerOptions
  .extend(sellerCredentials.shape)
  .describe(
    'Makes it take jDispatch receipts in place of events. The credentials are never shown.',
  );
export type SellerTerms = z.output<typeof sellerTerms>;
