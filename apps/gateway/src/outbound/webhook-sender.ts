// Posts to addresses that tenants choose, signed as standardwebhooks.com specifies.
import { createHmac, randomBytes } from 'node:crypto';
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { messageOf, SECOND_MS } from '@doorstep/kernel';
import ipaddr from 'ipaddr.js';
import { Agent, request } from 'undici';

const SECRET_PREFIX = 'whsec_';
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const TIMEOUT_MS = 15_000;

export interface Webhook {
  readonly url: string;
  /** Each signs it, so that a receiver can change secrets without a gap. */
  readonly secrets: readonly string[];
  /** The same on every attempt, so that the receiver can drop a repeat. */
  readonly id: string;
  readonly body: string;
}

export interface Attempt {
  /** Null if it was taken. */
  readonly problem: string | null;
  readonly status?: number;
  readonly retryAfterMs?: number;
}

export function newWebhookSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString('base64');
}

/** False for loopback, private, link-local and reserved ranges, and IPv6 that wraps any IPv4. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

export class WebhookSender {
  private readonly agent: Agent;

  constructor(
    private readonly options: {
      readonly allowPrivate: boolean;
      readonly resolve?: (hostname: string) => Promise<LookupAddress[]>;
    },
  ) {
    this.agent = new Agent({ connect: { lookup: this.guardedLookup, autoSelectFamily: true } });
  }

  /** One attempt. It never throws, and follows no redirect. */
  async send({ url, secrets, id, body }: Webhook, signal?: AbortSignal): Promise<Attempt> {
    const timestamp = String(Math.floor(Date.now() / SECOND_MS));
    const signatures = secrets.map((secret) => {
      const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
      return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
    });
    try {
      // A literal address is never looked up.
      const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
      if (ipaddr.isValid(host)) this.insistOnPublic(host);
      const answer = await request(url, {
        dispatcher: this.agent,
        method: 'POST',
        body,
        signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])]),
        headers: {
          'content-type': 'application/json',
          'webhook-id': id,
          'webhook-timestamp': timestamp,
          'webhook-signature': signatures.join(' '),
        },
      });
      await answer.body.dump();
      const status = answer.statusCode;
      if (status >= 200 && status < 300) return { problem: null, status };
      const retryAfterMs = readRetryAfter(String(answer.headers['retry-after']));
      return { problem: `The webhook answered ${status}`, status, retryAfterMs };
    } catch (error) {
      return { problem: messageOf(error) || 'The webhook could not be reached' };
    }
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }

  /** The socket connects to the very addresses that were checked, so a name cannot change between. */
  private readonly guardedLookup: LookupFunction = (hostname, _, done) => {
    const { resolve = (name: string) => lookup(name, { all: true }) } = this.options;
    resolve(hostname)
      .then((addresses) => {
        for (const { address } of addresses) this.insistOnPublic(address);
        return addresses;
      })
      .then(
        (addresses) => done(null, addresses),
        (error: unknown) => done(new Error(messageOf(error)), []),
      );
  };

  private insistOnPublic(address: string): void {
    if (this.options.allowPrivate || isPublicAddress(address)) return;
    throw new Error('The webhook is at a private address, which this installation does not allow');
  }
}

function readRetryAfter(value: string): number | undefined {
  const ms = /^\d+$/.test(value) ? Number(value) * SECOND_MS : Date.parse(value) - Date.now();
  return ms > 0 ? ms : undefined;
}
