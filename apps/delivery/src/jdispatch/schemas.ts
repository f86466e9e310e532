import { z } from 'zod';

const maybeText = z.string().nullable();

export const customerView = z.object({
  id: z.string(),
  branch_id: z.string(),
  name: maybeText,
  phone: maybeText,
  phone_dialable: maybeText,
  street: maybeText,
  city: maybeText,
  region: maybeText,
  postal_code: maybeText,
  country: maybeText,
  latitude: z.number().nullable(),
  longitude: z.number().nullable(),
});
export type CustomerView = z.output<typeof customerView>;
