// A flag asks a person to look. It never overrules the cryptography: the proof stays valid.
import { distanceMetres, MINUTE_MS, type Position, SECOND_MS } from '@doorstep/kernel';
import type { ANOMALIES } from '@doorstep/messages';

const QUICK_SECONDS = 30;
const TOP_SPEED_KMH = 200;
/** Below this, a jump is more likely a poor fix. */
const LEAST_JUMP_METRES = 1000;
const FAR_METRES = 250;
const SKEW_SECONDS = 60;
const FRESH_FIX_MS = 2 * MINUTE_MS;

export interface DriverPosition {
  readonly orderId: string;
  readonly signedAt: Date;
  readonly place: Position | null;
}

export interface ScreenedProof {
  readonly orderId: string;
  readonly dpId: string;
  readonly signedAt: Date;
  readonly receivedAt: Date;
  readonly isOffline: boolean;
  readonly signedPosition: Position | null;
  readonly order: {
    readonly driverId: string | null;
    readonly driverIds: readonly string[];
    readonly destination: Position | null;
    readonly lastSeen: Position | null;
    readonly lastSeenAt: Date | null;
  } | null;
}

export interface Finding {
  readonly rule: (typeof ANOMALIES)[number];
  readonly detail: string;
}

/** What the device signed, or else a point of the trail from about that time. */
function positionOf({ signedPosition, signedAt, order }: ScreenedProof): Position | null {
  const ageMs = Math.abs((order?.lastSeenAt?.getTime() ?? Infinity) - signedAt.getTime());
  return signedPosition ?? (order && ageMs <= FRESH_FIX_MS ? order.lastSeen : null);
}

/** With no position, the proof's own claim is that it was made at the destination. */
export function placeOf(proof: ScreenedProof): Position | null {
  return positionOf(proof) ?? proof.order?.destination ?? null;
}

export function screen(
  proof: ScreenedProof,
  others: {
    readonly neighbours: readonly DriverPosition[];
    readonly orderWithSameEvidence: string | null;
  },
): Finding[] {
  const { order, dpId } = proof;
  const findings = others.neighbours.flatMap((other) => compare(proof, other));

  const position = positionOf(proof);
  const metres = position && order?.destination ? distanceMetres(position, order.destination) : 0;
  if (metres > FAR_METRES) {
    findings.push({
      rule: 'far_from_destination',
      detail: `${Math.round(metres)} m from the destination`,
    });
  }
  const skew = Math.round(
    Math.abs(proof.signedAt.getTime() - proof.receivedAt.getTime()) / SECOND_MS,
  );
  if (skew > SKEW_SECONDS && (!proof.isOffline || proof.signedAt > proof.receivedAt)) {
    findings.push({ rule: 'clock_skew', detail: `The device's clock was ${skew} s off` });
  }
  if (others.orderWithSameEvidence !== null) {
    findings.push({
      rule: 'reused_evidence',
      detail: `The same file as for order ${others.orderWithSameEvidence}`,
    });
  }
  if (order?.driverIds.includes(dpId) && order.driverId !== dpId) {
    findings.push({
      rule: 'earlier_driver',
      detail: `The order had passed to ${order.driverId ?? 'nobody'}`,
    });
  }
  return [...new Map(findings.map((finding) => [finding.rule, finding])).values()];
}

function compare(proof: ScreenedProof, other: DriverPosition): Finding[] {
  const seconds = Math.abs(proof.signedAt.getTime() - other.signedAt.getTime()) / SECOND_MS;
  const place = placeOf(proof);
  const metres = place && other.place ? distanceMetres(place, other.place) : 0;
  const gap = `${Math.round(seconds)} s from the proof of order ${other.orderId}`;
  const findings: Finding[] = [];
  if (seconds < QUICK_SECONDS && other.orderId !== proof.orderId) {
    findings.push({ rule: 'quick_succession', detail: gap });
  }
  if (metres > LEAST_JUMP_METRES && (metres / seconds) * 3.6 > TOP_SPEED_KMH) {
    findings.push({
      rule: 'impossible_travel',
      detail: `${(metres / 1000).toFixed(1)} km and ${gap}`,
    });
  }
  return findings;
}
