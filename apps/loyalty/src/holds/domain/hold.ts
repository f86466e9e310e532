import type { Moment } from '../../program/domain/period.js';

/** Points that a checkout has reserved. */
export interface Hold {
  readonly id: string;
  readonly status: 'held' | 'captured' | 'released' | 'expired';
  readonly points: number;
  readonly capturedPoints: number;
  readonly reason: string | null;
  readonly orderRef: string | null;
  readonly expiresAt: Moment;
}
