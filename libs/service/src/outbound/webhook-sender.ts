// Posts to addresses that tenants choose, signed as standardwebhooks.com specifies.
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { messageOf, SECOND_MS, text } from '@doorstep/kernel';
import { signWebhook } from '@doorstep/sdk';
import ipaddr from 'ipaddr.js';
import { Agent, type Dispatcher, request } from 'undici';
import { USER_AGENT } from './user-agent.js';

const MAX_ANSWER_BYTES = 64 * 1024;
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const TIMEOUT_MS = 15_000;
const DISCARD_MS = 1000;

export interface Webhook {
  readonly url: string;
  /** Each signs it, so that a receiver can change secrets without a gap. */
  readonly secrets: readonly string[];
  /** The same on every attempt, so that the receiver can drop a repeat. */
  readonly id: string;
  readonly body: string;
  /** JSON unless set. */
  readonly contentType?: string;
  /** Waits for the answer's body. Otherwise its status alone decides. */
  readonly readsAnswer?: boolean;
}

type Post = Pick<Webhook, 'url' | 'body' | 'readsAnswer'> & { headers: Record<string, string> };

export interface Attempt {
  /** Null if it was taken. */
  readonly problem: string | null;
  readonly status?: number;
  readonly retryAfterMs?: number;
  /** The start of the answer's body, if it was asked for. */
  readonly answer?: Buffer;
}

/** An address that a caller gives us to post to. */
export const webhookUrl = text(2000).refine((value) => {
  const url = URL.parse(value);
  return url !== null && /^https?:$/.test(url.protocol) && !url.username && !url.password;
}, 'must be an http or https URL with no user or password');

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
  send(webhook: Webhook, signal?: AbortSignal): Promise<Attempt> {
    const { secrets, contentType = 'application/json' } = webhook;
    const headers = { 'content-type': contentType, ...signWebhook(webhook, secrets) };
    return this.post({ ...webhook, headers }, signal);
  }

  /** The same, for a caller that makes its own headers. */
  async post({ url, headers, body, readsAnswer }: Post, signal?: AbortSignal): Promise<Attempt> {
    try {
      // A literal address is never looked up.
      const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
      if (ipaddr.isValid(host)) this.requirePublic(host);
      const response = await request(url, {
        dispatcher: this.agent,
        method: 'POST',
        body,
        signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])]),
        headers: { 'user-agent': USER_AGENT, ...headers },
      });
      const status = response.statusCode;
      const answer = readsAnswer ? await startOf(response.body) : undefined;
      if (!readsAnswer) discard(response.body);
      if (status >= 200 && status < 300) return { problem: null, status, answer };
      const retryAfterMs = readRetryAfter(String(response.headers['retry-after']));
      return { problem: `The webhook answered ${status}`, status, retryAfterMs, answer };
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
        for (const { address } of addresses) this.requirePublic(address);
        return addresses;
      })
      .then(
        (addresses) => done(null, addresses),
        (error: unknown) => done(new Error(messageOf(error)), []),
      );
  };

  private requirePublic(address: string): void {
    if (this.options.allowPrivate || isPublicAddress(address)) return;
    throw new Error('The webhook is at a private address, which this installation does not allow');
  }
}

type Body = Dispatcher.ResponseData['body'];

/** What arrived before the body ended, broke off or grew too long. */
async function startOf(body: Body): Promise<Buffer> {
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      start = Buffer.concat([start, chunk]);
      if (start.length >= MAX_ANSWER_BYTES) break;
    }
  } catch {
    // The status has been heard, and stands.
  }
  return start.subarray(0, MAX_ANSWER_BYTES);
}

/** Reads a short body to its end in the background, which frees its connection for the next post. */
function discard(body: Body): void {
  const signal = AbortSignal.timeout(DISCARD_MS);
  body.dump({ limit: MAX_ANSWER_BYTES, signal }).catch(() => undefined);
}

function readRetryAfter(value: string): number | undefined {
  const ms = /^\d+$/.test(value) ? Number(value) * SECOND_MS : Date.parse(value) - Date.now();
  return ms > 0 ? ms : undefined;
}
