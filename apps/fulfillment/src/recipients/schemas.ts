import {
  clearable,
  dialable,
  emptiable,
  instant,
  moneyText,
  text,
  timestamp,
  typedPhone,
} from '@doorstep/kernel';
import { HANDOFF_METHODS } from '@doorstep/messages';
import { type Caller, pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { address, amountText, circle, flag, iso, ownId, slug } from '../fields.js';
import type { Consent, Recipient } from '../generated/client.js';
import { type Grant, standingOf } from './domain/consent.js';

export const policy = z.object({
  blocked_categories: z.array(slug).max(100).default([]),
  blocked_provider_ids: z.array(ownId).max(100).default([]),
  handoff_methods: z
    .array(z.enum(HANDOFF_METHODS))
    .min(1)
    .max(3)
    .default([...HANDOFF_METHODS])
    .describe('In order of preference'),
  max_leg_price: amountText.nullable().default(null),
  price_tolerance_percent: z
    .int()
    .min(0)
    .max(100)
    .default(0)
    .describe("How far a leg's price may rise after acceptance"),
});

const contact = z.object({
  name: text(100),
  phone: typedPhone.min(7),
  email: clearable(text(254).regex(/^[^\s@]+@[^\s@]+$/, 'must be an email address')),
  customer_id: clearable(text(128)).describe('Your own id for this person'),
});

export const newRecipient = contact.extend({ policy: policy.prefault({}) });
export type NewRecipient = z.output<typeof newRecipient>;
export const recipientChanges = contact
  .extend({ policy: emptiable(policy, policy.parse({})).describe('Replaces the whole policy') })
  .partial();
export type RecipientChanges = z.output<typeof recipientChanges>;

export const codeAnswer = z.object({ code: text(32) });
export const attestation = z.object({
  reference: text(128).describe('Your record of the check. Only a keyed hash of it is published.'),
});

export const recipientQuery = pageQuery(z.guid()).extend({
  customer_id: text(128).optional(),
  verified: flag.optional(),
});
export type RecipientQuery = z.output<typeof recipientQuery>;

export const recipientView = z.object({
  id: z.guid(),
  customer_id: z.string().nullable(),
  name: z.string(),
  phone: z.string(),
  phone_dialable: z.string().nullable().describe('E.164, with `;ext=` for an extension'),
  email: z.string().nullable(),
  status: z.enum(['unverified', 'verified']),
  verified_by: z.string().nullable(),
  verified_at: timestamp.nullable(),
  attestation_ref: z.string().nullable(),
  policy: policy.extend({ max_leg_price: moneyText.nullable() }),
  created_at: timestamp,
});
export type RecipientView = z.output<typeof recipientView>;

export function viewRecipient(row: Recipient, { country }: Pick<Caller, 'country'>): RecipientView {
  return {
    id: row.id,
    customer_id: row.customerId,
    name: row.name,
    phone: row.phone,
    phone_dialable: dialable(row.phone, country),
    email: row.email,
    status: row.verifiedAt ? 'verified' : 'unverified',
    verified_by: row.verifiedBy,
    verified_at: iso(row.verifiedAt),
    attestation_ref: row.attestationRef,
    policy: policy.parse(row.policy),
    created_at: row.createdAt.toISOString(),
  };
}

export const consentTerms = z
  .object({
    category: slug,
    address: address.nullish(),
    geofence: circle.nullish(),
    conditions: z.array(slug).max(20).default([]).describe('Such as `vehicle_present`'),
    valid_from: instant.nullish().describe('Now unless given'),
    valid_until: instant.nullish().describe('Until revoked, unless given'),
  })
  .refine((terms) => !terms.address !== !terms.geofence, {
    path: ['address'],
    error: 'or geofence is required, and not both',
  });
export type ConsentTerms = z.output<typeof consentTerms>;

const place = z.union([z.object({ address }), z.object({ geofence: circle })]);

export function toGrant(row: Consent): Grant {
  return { ...row, place: place.parse(row.place) };
}

export const consentView = z.object({
  id: z.guid(),
  version: z.int(),
  recipient_id: z.guid(),
  status: z.enum(['active', 'scheduled', 'expired', 'revoked', 'superseded']),
  category: z.string(),
  address: address.nullable(),
  geofence: circle.nullable(),
  conditions: z.array(z.string()),
  valid_from: timestamp,
  valid_until: timestamp.nullable(),
  revoked_at: timestamp.nullable(),
  created_at: timestamp,
});
export type ConsentView = z.output<typeof consentView>;

export function viewConsent(row: Consent): ConsentView {
  const grant = toGrant(row);
  return {
    id: row.id,
    version: row.version,
    recipient_id: row.recipientId,
    status: row.isLatest ? standingOf(grant, new Date()) : 'superseded',
    category: row.category,
    address: null,
    geofence: null,
    ...grant.place,
    conditions: row.conditions,
    valid_from: row.validFrom.toISOString(),
    valid_until: iso(row.validUntil),
    revoked_at: iso(row.revokedAt),
    created_at: row.createdAt.toISOString(),
  };
}

export const versionQuery = pageQuery(
  z
    .string()
    .regex(/^\d{1,9}$/)
    .transform(Number),
);
