import { isRecord } from '@doorstep/kernel';
import type { Fact } from '@doorstep/messages';

export interface Signal {
  readonly providerId: string;
  readonly kind:
    | 'accepted'
    | 'rejected'
    | 'backed_out'
    | 'retry'
    | 'failed_signature'
    | 'handoff'
    | 'handoff_refused'
    | 'partial'
    | 'recovery'
    | 'revocation'
    | 'intervention';
  readonly seconds?: number;
}

/** Doorstep itself turned these down on the provider's behalf. */
const NOT_ITS_CHOICE = ['volume_cap', 'not_live'];

/** What an event says about the health of its provider. */
export function signalsOf({ type, payload }: Fact): Signal[] {
  if (!isRecord(payload) || typeof payload.provider_id !== 'string') return [];
  const [providerId, rule] = [payload.provider_id, String(payload.rule)];
  if (type === 'provider.accepted') return [{ providerId, kind: 'accepted' }];
  if (type === 'provider.rejected' && !NOT_ITS_CHOICE.includes(rule))
    return [{ providerId, kind: rule === 'backed_out' ? rule : 'rejected' }];
  if (type === 'handoff.completed')
    return [{ providerId, kind: 'handoff', seconds: Number(payload.seconds_since_release) }];
  if (type === 'handoff.refused') return [{ providerId, kind: 'handoff_refused' }];
  return type === 'leg.ended' && rule === 'consent_revoked'
    ? [{ providerId, kind: 'revocation' }]
    : [];
}

export const MEASURES = [
  'offers_answered',
  'acceptance_rate',
  'retries',
  'failed_signatures',
  'verification_pass_rate',
  'handoffs',
  'mean_handoff_seconds',
  'partial_fulfillments',
  'mean_recovery_seconds',
  'revocations',
  'manual_interventions',
] as const;

/** A rate or a mean of nothing is null. */
export function measuresOf(
  sums: readonly { kind: string; count: number; seconds: number }[],
): Record<(typeof MEASURES)[number], number | null> {
  const of = (kind: Signal['kind']): { count: number; seconds: number } =>
    sums.find((sum) => sum.kind === kind) ?? { count: 0, seconds: 0 };
  const share = (part: number, whole: number): number | null =>
    whole > 0 ? Math.max(0, part) / whole : null;
  const [answered, handoff, recovery] = [
    of('accepted').count + of('rejected').count,
    of('handoff'),
    of('recovery'),
  ];
  return {
    offers_answered: answered,
    acceptance_rate: share(of('accepted').count - of('backed_out').count, answered),
    retries: of('retry').count,
    failed_signatures: of('failed_signature').count,
    verification_pass_rate: share(handoff.count, handoff.count + of('handoff_refused').count),
    handoffs: handoff.count,
    mean_handoff_seconds: share(handoff.seconds, handoff.count),
    partial_fulfillments: of('partial').count,
    mean_recovery_seconds: share(recovery.seconds, recovery.count),
    revocations: of('revocation').count,
    manual_interventions: of('intervention').count,
  };
}
