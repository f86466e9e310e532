import { INNER_SERVICES, urlSettingOf } from '@doorstep/messages';
import {
  httpUrlSetting,
  secretSetting,
  serviceSettings,
  switchSetting,
  wholeNumberSetting,
} from '@doorstep/service';
import { z } from 'zod';

const serviceUrls = Object.fromEntries(
  INNER_SERVICES.map((service) => [
    urlSettingOf(service),
    httpUrlSetting.optional().describe(`Where ${service} listens. Leave it out if it is not run.`),
  ]),
);

export const FALLBACK_SENDER = 'Doorstep <doorstep@localhost>';

export const settings = serviceSettings.safeExtend({
  ADMIN_KEY: secretSetting.describe("The administrator's API key, which creates tenants"),
  RATE_LIMIT_PER_MINUTE: wholeNumberSetting(1, 1e9)
    .default(12_000)
    .describe('Requests that one key may make to one replica, unless the key has its own limit'),
  ANONYMOUS_RATE_LIMIT_PER_MINUTE: wholeNumberSetting(1, 1e9)
    .default(1200)
    .describe('Requests that one address may make to one replica without a valid key'),
  TRUSTED_PROXY_HOPS: wholeNumberSetting(0, 10)
    .default(0)
    .describe('How many proxies in front of the gateway append to X-Forwarded-For'),
  SMTP_URL: z
    .url({ protocol: /^smtps?$/, error: 'must be an smtp or smtps URL' })
    .optional()
    .describe('The mail server, such as smtps://user:password@host. Without it no email is sent.'),
  SMTP_FROM: z
    .string()
    .default(FALLBACK_SENDER)
    .describe('The sender of emails. Set it with SMTP_URL: most servers refuse the default.'),
  WEBHOOKS_ALLOW_PRIVATE: switchSetting
    .default(false)
    .describe('Lets webhooks reach loopback and private addresses'),
  NOTIFICATIONS_READABLE: switchSetting
    .default(false)
    .describe("Keeps customers' messages, codes included, for operators to read"),
  MAP_TILE_URL: httpUrlSetting
    .optional()
    .describe(
      'Tiles for the maps, such as `https://tiles.example.com/{z}/{x}/{y}.png`. Without it they have no streets.',
    ),
  MAP_CREDIT: z.string().optional().describe('The credit that the source of the tiles asks for'),
  ...serviceUrls,
});

export type Settings = z.output<typeof settings> & Readonly<Record<string, unknown>>;
