import { FORMS } from '@doorstep/jdispatch';
import { text } from '@doorstep/kernel';
import { z } from 'zod';

export const sellerOptions = z.object({
  admin_email: z.email().max(254).describe('Is told when a receipt has failed five times'),
  form: z.enum(FORMS).default('xml'),
  env: text(50).nullable().default(null),
  branch_id: text(128).nullable().default(null).describe('Every branch unless given'),
});

export const sellerCredentials = z.object({ sender_id: text(200), api_key: text(500) });

export const sellerTerms = sellerOptions
  .extend(sellerCredentials.shape)
  .describe(
    'Makes it take jDispatch receipts in place of events. The credentials are never shown.',
  );
export type SellerTerms = z.output<typeof sellerTerms>;
