import { hash as digest, timingSafeEqual } from 'node:crypto';
import { Refused } from '@doorstep/kernel';
import {
  ForeignProblem,
  type Identifier,
  platformPrincipal,
  type Principal,
  principal,
  SETTINGS,
} from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import pg from 'pg';
import type { Settings } from '../settings.js';
import { type Locale, localeOf } from '../tenants/locale.js';
import { isLinkToken, LinkHolders } from '../tracking/link-holders.js';
import { RateLimits } from './rate-limits.js';

/** The longest that another replica goes on taking a key after it was revoked. */
const REMEMBER_MS = 2000;

/** Every key in use is looked up again and again, so this is a prepared statement. */
const LIVE_KEY = `
  SELECT api_keys.id AS "keyId", role, subject, tenant_id AS "tenantId", currency, country,
    time_zone AS "timeZone", rate_limit_per_minute AS "rateLimitPerMinute"
  FROM api_keys JOIN tenants ON tenants.id = tenant_id WHERE hash = $1 AND revoked_at IS NULL`;

interface KnownKey {
  readonly principal: Principal;
  readonly rateLimitPerMinute: number | null;
}

export function hashKey(key: string): Buffer<ArrayBuffer> {
  // By way of hex it comes from Node's pool, and is not an allocation of its own.
  return Buffer.from(digest('sha256', key), 'hex');
}

/** Turns a request's API key into its principal, and counts the request against its limit. */
@Injectable()
export class KeyIdentifier implements Identifier {
  private readonly adminHash: Buffer;
  private known = this.newCache();

  constructor(
    @Inject(pg.Pool) private readonly pool: pg.Pool,
    private readonly limits: RateLimits,
    private readonly links: LinkHolders,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.adminHash = hashKey(settings.ADMIN_KEY);
  }

  async identify(request: FastifyRequest): Promise<Principal> {
    const { authorization } = request.headers;
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token !== undefined && isLinkToken(token)) return this.identifyLink(request, token);
    const holder = token === undefined ? null : await this.identifyKey(token);
    if (holder) return holder;
    await this.limits.countAnonymous(request);
    if (authorization) throw new Refused(token === undefined ? 'key_required' : 'key_invalid');
    return platformPrincipal('anonymous');
  }

  /** Null for an unknown key, which the caller counts against its address. */
  async identifyKey(token: string): Promise<Principal | null> {
    const hash = hashKey(token);
    if (timingSafeEqual(hash, this.adminHash)) return platformPrincipal('admin');
    const key = await this.known.fetch(hash.toString('base64'));
    if (key) await this.limits.countKey(key.principal.keyId, key.rateLimitPerMinute);
    return key?.principal ?? null;
  }

  forgetKeys(): void {
    // Clearing would abort the look-ups that other requests are waiting on.
    this.known = this.newCache();
  }

  /** Counted by address and before the look-up, so that made-up tokens cost Delivery little. */
  private async identifyLink(request: FastifyRequest, token: string): Promise<Principal> {
    await this.limits.countAnonymous(request);
    return this.links.identify(token, request.id).catch((error: unknown) => {
      const isRefused = error instanceof ForeignProblem && error.problem.code.startsWith('link.');
      throw isRefused ? new Refused('link_invalid') : error;
    });
  }

  private newCache(): LRUCache<string, KnownKey> {
    return new LRUCache({
      max: 10_000,
      ttl: REMEMBER_MS,
      ignoreFetchAbort: true,
      fetchMethod: (hash) => this.lookUp(Buffer.from(hash, 'base64')),
    });
  }

  private async lookUp(hash: Buffer<ArrayBuffer>): Promise<KnownKey | undefined> {
    const query = { name: 'live-key', text: LIVE_KEY, values: [hash] };
    const [key] = (await this.pool.query<Omit<KnownKey, 'principal'> & Locale>(query)).rows;
    if (!key) return undefined;
    const { rateLimitPerMinute } = key;
    return { principal: principal.parse({ ...key, ...localeOf(key) }), rateLimitPerMinute };
  }
}
