// Runs in a thread of its own, so that requests are answered while a plan is worked out.
import { RoadCache } from '../roads/road-cache.js';
import { decide, type Decisions } from './domain/decisions.js';
import type { Snapshot } from './domain/snapshot.js';

export interface PlanRequest {
  readonly snapshot: string;
  readonly roadService: string | undefined;
}

export interface PlanAnswer extends Decisions {
  readonly roadProblem: string | null;
}

let roads: RoadCache | undefined;

export default function plan({ snapshot, roadService }: PlanRequest): PlanAnswer {
  if (roadService !== undefined) roads ??= new RoadCache(roadService);
  // It is our own statement's output, and no outside data.
  const decisions = decide(JSON.parse(snapshot) as Snapshot, roads?.legBetween);
  void roads?.fetchWanted();
  return { ...decisions, roadProblem: roads?.problem ?? null };
}
