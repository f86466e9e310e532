import { handle, text, timestamp } from '@doorstep/kernel';
import { CURVES, CUSTOMER_KEY_KINDS } from '@doorstep/receipt';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { publicKey } from '../keys/schemas.js';

const base64url = (maxLength: number): z.ZodString =>
  z
    .string()
    .max(maxLength)
    .regex(/^[\w-]+$/, 'must be base64url, unpadded');

export const newCustomerKey = z
  .object({
    customer_id: text(128),
    kind: z.enum(CUSTOMER_KEY_KINDS),
    public_key: publicKey,
    curve: z.enum(CURVES).default('p256'),
    credential_id: base64url(1400).optional().describe("A passkey's"),
    rp_id: z
      .string()
      .regex(/^[a-z0-9.-]{1,253}$/, 'must be a host name')
      .optional()
      .describe('The site that a passkey belongs to'),
  })
  .refine(
    (key) => key.kind !== 'passkey' || (key.credential_id && key.rp_id && key.curve === 'p256'),
    {
      path: ['kind'],
      error: 'passkey needs credential_id, rp_id and a key on p256',
    },
  );
export type NewCustomerKey = z.output<typeof newCustomerKey>;

export const customerKeyQuery = pageQuery(z.guid()).extend({ customer_id: text(128) });
export type CustomerKeyQuery = z.output<typeof customerKeyQuery>;

export const customerKeyView = z
  .object({
    id: z.guid(),
    customer_id: z.string(),
    kind: z.enum(CUSTOMER_KEY_KINDS),
    public_key: z.string(),
    curve: z.enum(CURVES),
    credential_id: z.string().nullable(),
    rp_id: z.string().nullable(),
    registered_at: timestamp,
  })
  .meta({ id: 'CustomerKey' });
export type CustomerKeyView = z.output<typeof customerKeyView>;

export const coSigning = z.object({
  customer_key_id: z.guid(),
  dp_id: handle,
  signature: base64url(200).describe("A device key's r‖s in hex, or a passkey's DER in base64url"),
  authenticator_data: base64url(2000).optional(),
  client_data_json: base64url(4000).optional(),
});
export type CoSigning = z.output<typeof coSigning>;

export const coSigned = z.object({
  session_id: z.guid(),
  dp_id: z.string(),
  kind: z.enum(CUSTOMER_KEY_KINDS),
});
export type CoSigned = z.output<typeof coSigned>;
