import { Refused } from '@doorstep/kernel';
import { SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import type { Settings } from '../settings.js';
import { NO_LIMIT } from './domain/api-key.js';

/** A provider signs these in place of sending a key. */
const PROVIDER_WEBHOOK = /^\/api\/v1\/providers\/[\w-]+\/(events|handoffs)\/?(\?|$)/;

/** Counts requests by the minute. Each replica counts alone, which costs no round trip. */
@Injectable()
export class RateLimits {
  // Limits differ from key to key, so the limiter only counts.
  private readonly counter = new RateLimiterMemory({
    points: Number.MAX_SAFE_INTEGER,
    duration: 60,
  });

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  async countKey(keyId: string, ownLimit: number | null): Promise<void> {
    if (ownLimit === NO_LIMIT) return;
    await this.count(`key:${keyId}`, ownLimit ?? this.settings.RATE_LIMIT_PER_MINUTE);
  }

  countAnonymous(request: FastifyRequest): Promise<void> {
    if (request.method === 'POST' && PROVIDER_WEBHOOK.test(request.url)) {
      return this.count(`webhooks:${this.addressOf(request)}`, this.settings.RATE_LIMIT_PER_MINUTE);
    }
    const limit = this.settings.ANONYMOUS_RATE_LIMIT_PER_MINUTE;
    return this.count(`address:${this.addressOf(request)}`, limit);
  }

  private async count(who: string, limit: number): Promise<void> {
    const { consumedPoints, msBeforeNext } = await this.counter.consume(who);
    if (consumedPoints <= limit) return;
    throw new Refused('rate_limited', { limit, retry_after: Math.ceil(msBeforeNext / 1000) || 1 });
  }

  /** Only the entries that our own proxies appended can be believed. */
  addressOf({ headers, ip }: FastifyRequest): string {
    const forwarded = String(headers['x-forwarded-for'] ?? '').split(',');
    const path = [...forwarded.map((address) => address.trim()).filter(Boolean), ip];
    return path.at(-1 - this.settings.TRUSTED_PROXY_HOPS) ?? ip;
  }
}
