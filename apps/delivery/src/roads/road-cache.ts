// The planner never waits for the road service. It takes what is known, and a leg that it missed is
// fetched in the background for the next plan.
import { messageOf, MINUTE_MS, type Position, SECOND_MS } from '@doorstep/kernel';
import { LRUCache } from 'lru-cache';
import { BLOCK, fetchBlock } from './osrm.js';

const TIMEOUT_MS = 10 * SECOND_MS;
const REST_AFTER_FAILURE_MS = 10 * SECOND_MS;
const MOST_WANTED_SOURCES = 10_000;

export interface Leg {
  readonly metres: number;
  readonly seconds: number | null;
}

/** To about 100 m, so that a driver who has barely moved needs no new request. */
const keyOf = ({ latitude, longitude }: Position): string =>
  `${Math.round(latitude * 1000)},${Math.round(longitude * 1000)}`;

export class RoadCache {
  /** Why the last request failed, or null if it did not. */
  problem: string | null = null;

  private readonly legs = new LRUCache<string, Leg | 'no road'>({
    max: 200_000,
    ttl: 30 * MINUTE_MS,
  });
  private readonly wanted = new Map<string, { from: Position; to: Map<string, Position> }>();
  private nextTryAt = 0;

  constructor(private readonly service: string) {}

  /** Null if it is not known yet, or no road leads there. */
  readonly legBetween = (from: Position, to: Position): Leg | null => {
    const [source, target] = [keyOf(from), keyOf(to)];
    if (source === target) return null;
    const leg = this.legs.get(`${source} ${target}`);
    if (leg) return leg === 'no road' ? null : leg;
    if (!this.wanted.has(source) && this.wanted.size < MOST_WANTED_SOURCES)
      this.wanted.set(source, { from, to: new Map() });
    this.wanted.get(source)?.to.set(target, to);
    return null;
  };

  /** One request at a time. It never rejects. */
  async fetchWanted(): Promise<void> {
    if (Date.now() < this.nextTryAt) return;
    this.nextTryAt = Infinity;
    try {
      while (this.wanted.size > 0) await this.fetchNext();
      [this.problem, this.nextTryAt] = [null, 0];
    } catch (error) {
      this.wanted.clear();
      [this.problem, this.nextTryAt] = [messageOf(error), Date.now() + REST_AFTER_FAILURE_MS];
    }
  }

  /** Takes sources while they and their targets fit one request. What is left is wanted again later. */
  private async fetchNext(): Promise<void> {
    const [sources, targets] = [new Map<string, Position>(), new Map<string, Position>()];
    for (const [source, { from, to }] of this.wanted) {
      const fresh = [...to].filter(([target]) => !targets.has(target));
      if (sources.size === BLOCK || (sources.size > 0 && targets.size + fresh.length > BLOCK))
        break;
      for (const [target, place] of fresh.slice(0, BLOCK)) targets.set(target, place);
      sources.set(source, from);
      this.wanted.delete(source);
    }
    const block = {
      from: [...sources.values()],
      to: [...targets.values()],
      annotations: 'duration,distance',
    } as const;
    const { distances, durations } = await fetchBlock(
      this.service,
      block,
      AbortSignal.timeout(TIMEOUT_MS),
    );
    for (const [row, source] of [...sources.keys()].entries()) {
      for (const [column, target] of [...targets.keys()].entries()) {
        const [metres = null, seconds = null] = [
          distances[row]?.[column],
          durations?.[row]?.[column],
        ];
        this.legs.set(`${source} ${target}`, metres === null ? 'no road' : { metres, seconds });
      }
    }
  }
}
