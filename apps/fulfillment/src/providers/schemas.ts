import {
  clearable,
  currency,
  emptiable,
  formatMoney,
  intlTimeZone,
  moneyText,
  text,
  timestamp,
} from '@doorstep/kernel';
import {
  deliveryCallback,
  HANDOFF_METHODS,
  legMoney,
  paymentCallback,
  PROVIDER_KINDS,
  PROVIDER_STAGES,
  weekday,
} from '@doorstep/messages';
import { pageQuery, webhookUrl } from '@doorstep/service';
import { z } from 'zod';
import { amountText, circle, iso, slug } from '../fields.js';
import type { Provider, ProviderKey } from '../generated/client.js';

const clockTime = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time such as 22:00');
const restrictions = z.object({
  max_amount: amountText.nullable().default(null),
  currencies: z.array(currency).max(200).default([]).describe('None means any'),
});
const standingOffer = z.object({
  fee: legMoney.transform(formatMoney),
  eta_minutes: z.int().min(0).max(10_080),
});

export const profile = z.object({
  areas: z.array(circle).max(100).default([]),
  time_zone: intlTimeZone.default('UTC'),
  hours: z
    .array(
      z.object({ days: z.array(weekday).min(1).max(7).optional(), from: clockTime, to: clockTime }),
    )
    .max(28)
    .default([])
    .describe('None means always'),
  categories: z.array(slug).max(100).default([]),
  restrictions: restrictions.prefault({}),
  conditions: z
    .array(slug)
    .max(100)
    .default([])
    .describe('The conditions that its drivers can check'),
  handoff_methods: z.array(z.enum(HANDOFF_METHODS)).max(3).default([]),
  standing_offer: standingOffer
    .nullable()
    .default(null)
    .describe('What the fleet offers for every leg'),
});
export type ProfileTerms = z.output<typeof profile>;

const CALLBACK_TYPES = [...deliveryCallback.options, ...paymentCallback.options].map(
  (option) => option.shape.event_type.value,
);

export const eventNames = z
  .record(text(100), z.enum(CALLBACK_TYPES))
  .refine((names) => Object.keys(names).length <= 50, 'must have at most 50 names');

const publicKey = z
  .string()
  .regex(/^whpk_[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=$/, 'must be whpk_ and then 32 bytes in base64')
  .describe('An Ed25519 key for callbacks, in place of a shared secret');

const connection = z.object({
  name: text(100),
  url: webhookUrl,
  sandbox_url: webhookUrl.describe('Where the certification harness calls'),
  allowed_addresses: z
    .array(
      z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], {
        error: 'must be an IP address or a CIDR range',
      }),
    )
    .max(100)
    .describe('Where callbacks may come from. None means anywhere.'),
  event_names: eventNames.describe("The provider's own names for callback types"),
});

export const providerChanges = connection
  .extend({
    sandbox_url: clearable(connection.shape.sandbox_url),
    allowed_addresses: emptiable(connection.shape.allowed_addresses, []),
    event_names: emptiable(connection.shape.event_names, {}),
  })
  .partial();
export type ProviderChanges = z.output<typeof providerChanges>;

export const newProvider = connection
  .partial()
  .extend({
    name: connection.shape.name,
    kind: z.enum(PROVIDER_KINDS).default('delivery'),
    sandbox: z
      .boolean()
      .default(false)
      .describe('Labels a provider that moves no real goods or money'),
    public_key: publicKey.optional(),
  })
  .superRefine((provider, context) => {
    for (const field of ['url', 'sandbox_url'] as const) {
      const isFleet = provider.kind === 'fleet';
      if (isFleet === (provider[field] === undefined)) continue;
      context.addIssue({
        code: 'custom',
        path: [field],
        message: isFleet ? 'is not for the fleet' : 'is required',
      });
    }
  });
export type NewProvider = z.output<typeof newProvider>;

export const launchTerms = z.object({
  daily_cap: z.int().min(1).max(1_000_000).describe('The most legs in any 24 hours'),
});

export const rotation = z
  .object({
    direction: z
      .enum(['calls', 'callbacks'])
      .describe("`calls` are Doorstep's, and `callbacks` the provider's"),
    public_key: publicKey.optional(),
    overlap_seconds: z
      .int()
      .min(0)
      .max(30 * 86_400)
      .default(86_400)
      .describe('How long the earlier keys stay good'),
  })
  .refine(({ direction, public_key }) => direction === 'callbacks' || !public_key, {
    path: ['public_key'],
    error: 'is only for callbacks',
  });
export type Rotation = z.output<typeof rotation>;

export const providerQuery = pageQuery(z.guid()).extend({
  kind: z.enum(PROVIDER_KINDS).optional(),
  stage: z.enum(PROVIDER_STAGES).optional(),
});
export type ProviderQuery = z.output<typeof providerQuery>;

export const providerView = z.object({
  id: z.guid(),
  name: z.string(),
  kind: z.enum(PROVIDER_KINDS),
  stage: z.enum(PROVIDER_STAGES),
  sandbox: z.boolean(),
  url: z.string().nullable(),
  sandbox_url: z.string().nullable(),
  allowed_addresses: z.array(z.string()),
  event_names: z.record(z.string(), z.string()),
  profile: profile
    .extend({
      restrictions: restrictions.extend({ max_amount: moneyText.nullable() }),
      standing_offer: standingOffer.extend({ fee: moneyText }).nullable(),
    })
    .nullable(),
  daily_cap: z.int().nullable(),
  keys: z.array(
    z.object({
      id: z.guid(),
      direction: z.string(),
      algorithm: z.string(),
      expires_at: timestamp.nullable(),
    }),
  ),
  created_at: timestamp,
});
export type ProviderView = z.output<typeof providerView>;

export const providerWithSecrets = providerView.extend({
  call_secret: z.string().optional().describe("Checks Doorstep's calls. Shown once."),
  callback_secret: z.string().optional().describe("Signs the provider's callbacks. Shown once."),
});
export type ProviderWithSecrets = z.output<typeof providerWithSecrets>;

export function viewProvider(row: Provider & { keys: ProviderKey[] }): ProviderView {
  return {
    id: row.id,
    name: row.name,
    kind: row.kind,
    stage: row.stage,
    sandbox: row.sandbox,
    url: row.url,
    sandbox_url: row.sandboxUrl,
    allowed_addresses: row.allowedAddresses,
    event_names: eventNames.parse(row.eventNames),
    profile: profile.nullable().parse(row.profile),
    daily_cap: row.dailyCap,
    keys: row.keys.map(({ id, direction, algorithm, expiresAt }) => ({
      id,
      direction,
      algorithm,
      expires_at: iso(expiresAt),
    })),
    created_at: row.createdAt.toISOString(),
  };
}
