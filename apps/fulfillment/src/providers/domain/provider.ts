// A provider is registered, then discovered once its profile is known, certified once the harness
// passes it, and live once it is launched under a cap. A change to what was certified sends it back.
import { accept, type Decision, refuse } from '@doorstep/kernel';
import type { PROVIDER_KINDS, PROVIDER_STAGES } from '@doorstep/messages';
import type { Circle, HandoffMethod } from '../../recipients/domain/consent.js';

export type Kind = (typeof PROVIDER_KINDS)[number];
export type Stage = (typeof PROVIDER_STAGES)[number];

export interface Profile {
  readonly areas: readonly Circle[];
  readonly time_zone: string;
  readonly hours: readonly { days?: string[] | undefined; from: string; to: string }[];
  readonly categories: readonly string[];
  readonly restrictions: { max_amount: string | null; currencies: string[] };
  readonly conditions: readonly string[];
  readonly handoff_methods: readonly HandoffMethod[];
  readonly standing_offer: { fee: string; eta_minutes: number } | null;
}

const MOVES = {
  examined: ['discovered', 'certified', 'live', 'suspended'],
  launched: ['certified', 'live', 'suspended'],
  suspended: ['live', 'suspended'],
} as const satisfies Record<string, readonly Stage[]>;

export function requireStage(
  move: keyof typeof MOVES,
  stage: Stage,
): Decision<true, 'provider.wrong_stage'> {
  const from: readonly Stage[] = MOVES[move];
  return from.includes(stage) ? accept(true) : refuse('provider.wrong_stage', { stage, move });
}

/** A provider that fails the harness takes no more legs, whatever it passed before. */
export function stageAfterCertification(stage: Stage, passed: boolean): Stage {
  if (!passed) return 'discovered';
  return stage === 'discovered' ? 'certified' : stage;
}

export function approveProfile(
  kind: Kind,
  profile: Profile,
): Decision<Profile, 'provider.profile_incomplete'> {
  const lacks = (what: string): Decision<never, 'provider.profile_incomplete'> =>
    refuse('provider.profile_incomplete', { kind, what });
  if (kind === 'payment') {
    return profile.restrictions.currencies.length > 0
      ? accept(profile)
      : lacks('restrictions.currencies');
  }
  for (const list of ['areas', 'categories', 'handoff_methods'] as const) {
    if (profile[list].length === 0) return lacks(list);
  }
  if (kind === 'delivery') return accept(profile);
  if (!profile.standing_offer) return lacks('standing_offer');
  const onlyProof = profile.handoff_methods.every((method) => method === 'doorstep_proof');
  return onlyProof ? accept(profile) : lacks('doorstep_proof as its only handoff method');
}
