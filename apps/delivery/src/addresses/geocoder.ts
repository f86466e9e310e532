import { MINUTE_MS, pause, type Position, SECOND_MS } from '@doorstep/kernel';
import { SETTINGS, USER_AGENT } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import pg from 'pg';
import type { Settings } from '../settings.js';
import type { Candidate } from './domain/matches.js';
import { endpointsOf } from './geocoder-formats.js';

/** After a 429 or a 403, which public servers answer to too many requests. */
const BACK_OFF_MS = MINUTE_MS;

/** Calls the geocoder within its usage rules: named, cached, and spaced out over all replicas. */
@Injectable()
export class Geocoder {
  private endpoints: ReturnType<typeof endpointsOf>;
  /** A checkout asks about one address again and again. */
  private readonly recent = new LRUCache<string, Candidate[]>({
    max: 1000,
    ttl: 10 * MINUTE_MS,
    ttlAutopurge: true,
  });

  constructor(
    @Inject(pg.Pool) private readonly pool: pg.Pool,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    this.endpoints = settings.GEOCODER_URL === undefined ? [] : endpointsOf(settings.GEOCODER_URL);
  }

  get isSet(): boolean {
    return this.endpoints.length > 0;
  }

  /** Null if its turn would not come within `patienceMs`. It throws if the service fails. */
  async search(
    query: string,
    near: Position | null,
    { patienceMs, signal }: { patienceMs: number; signal?: AbortSignal },
  ): Promise<Candidate[] | null> {
    const key = JSON.stringify([query, near]);
    const known = this.recent.get(key);
    if (known) return known;
    const deadline = AbortSignal.any([
      AbortSignal.timeout(patienceMs),
      ...(signal ? [signal] : []),
    ]);
    for (const endpoint of this.endpoints) {
      if (!(await this.takeTurn(patienceMs / 2, deadline))) return null;
      const url = new URL(endpoint.url);
      for (const [name, value] of Object.entries(endpoint.format.parameters(query, near)))
        url.searchParams.set(name, value);
      const headers = { 'user-agent': `${USER_AGENT} (${this.settings.PUBLIC_URL})` };
      const response = await fetch(url, { headers, signal: deadline, redirect: 'error' });
      const body = await response.text();
      if (response.status === 404) continue;
      if ([403, 429].includes(response.status)) await this.postpone(BACK_OFF_MS, Infinity);
      if (response.status === 400) return [];
      if (!response.ok) throw new Error(`The geocoder answered ${response.status}`);
      const candidates = endpoint.format.answer.parse(JSON.parse(body));
      this.endpoints = [endpoint];
      this.recent.set(key, candidates);
      return candidates;
    }
    throw new Error("GEOCODER_URL is neither Photon's /api nor Nominatim's /search");
  }

  private async takeTurn(mostWaitMs: number, signal: AbortSignal): Promise<boolean> {
    const waitMs = await this.postpone(this.settings.GEOCODER_EVERY_MS, mostWaitMs);
    if (waitMs !== null) await pause(waitMs, signal);
    return waitMs !== null;
  }

  /** Moves the next free turn on, and says how far off it was. Null if that is too far. */
  private async postpone(byMs: number, mostWaitMs: number): Promise<number | null> {
    const { rows } = await this.pool.query<{ wait: number }>(
      `INSERT INTO geocoder_turns AS turn (id, next_at) VALUES (1, now() + make_interval(secs => $1))
       ON CONFLICT (id) DO UPDATE SET next_at = greatest(turn.next_at, now()) + make_interval(secs => $1)
       WHERE date_part('epoch', turn.next_at - now()) <= $2
       RETURNING date_part('epoch', next_at - now()) - $1 AS wait`,
      [byMs / SECOND_MS, mostWaitMs / SECOND_MS],
    );
    return rows[0] ? Math.max(0, rows[0].wait * SECOND_MS) : null;
  }
}
