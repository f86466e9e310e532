import { accept, type Decision, parseInstant, refuse, SECOND_MS } from '@doorstep/kernel';
import type { DevicePublicKey, ProofRecord, SignedProof } from '@doorstep/receipt';
import { type Challenge, type Session, type SessionRefusal, stillOpen } from './session.js';

export interface Submission {
  readonly dpId: string;
  readonly signed: SignedProof;
  /** As sent beside the blob, if at all. */
  readonly evidenceHashes: readonly string[] | null;
}

/** All that is known when a proof comes in. */
export interface Doorstep {
  readonly session: Session;
  readonly key: DevicePublicKey;
  /** The challenge with the signed nonce, unless it was never issued or is used up. */
  readonly challenge: Challenge | null;
  /** The open delivery order that the session names, if Delivery has one. */
  readonly assignment: { readonly driverId: string | null } | null;
  /** The proof that completed the session. */
  readonly earlier: ProofRecord | null;
  readonly signatureHolds: boolean;
  readonly tokenMatches: boolean;
}

export type ProofRefusal =
  | SessionRefusal
  | 'proof.signature_invalid'
  | 'proof.message_mismatch'
  | 'proof.nonce_invalid'
  | 'proof.nonce_expired'
  | 'proof.time_implausible'
  | 'proof.token_wrong'
  | 'proof.not_the_orders_driver';

export interface Judgement {
  readonly record: ProofRecord;
  readonly isRepeat: boolean;
}

export function judgeProof(
  submission: Submission,
  doorstep: Doorstep,
  given: { now: Date; maxSkewSeconds: number; eventId: string; salt: string },
): Decision<Judgement, ProofRefusal> {
  const { dpId, signed } = submission;
  const { session, challenge, assignment, earlier } = doorstep;
  const { now } = given;
  if (!doorstep.signatureHolds) return refuse('proof.signature_invalid');
  const field = firstMismatch(submission, session);
  if (field) return refuse('proof.message_mismatch', { field });

  const evidence = submission.evidenceHashes ?? signed.claims.evidence_hashes ?? [];
  if (earlier?.signed_message === signed.message && sameList(earlier.evidence_hashes, evidence)) {
    return accept({ record: earlier, isRepeat: true });
  }
  const open = stillOpen(session, now);
  if (!open.accepted) return open;

  if (challenge?.sessionId !== session.id || challenge.dpId !== dpId) {
    return refuse('proof.nonce_invalid');
  }
  if (now >= challenge.expiresAt) return refuse('proof.nonce_expired');
  const signedAt = parseInstant(signed.claims.timestamp)?.getTime() ?? Infinity;
  if (Math.abs(signedAt - now.getTime()) > given.maxSkewSeconds * SECOND_MS) {
    const facts = { server_time: now.toISOString(), limit_seconds: given.maxSkewSeconds };
    return refuse('proof.time_implausible', facts);
  }
  if (!doorstep.tokenMatches) return refuse('proof.token_wrong');
  if (assignment && assignment.driverId !== dpId) return refuse('proof.not_the_orders_driver');

  return accept({
    isRepeat: false,
    record: {
      event_id: given.eventId,
      tenant_id: session.tenantId,
      session_id: session.id,
      order_id: session.orderId,
      customer_id: session.customerId,
      dp_id: dpId,
      dp_public_key: doorstep.key.publicKey,
      dp_curve: doorstep.key.curve,
      signed_message: signed.message,
      dp_signature: signed.signature,
      ephemeral_token_hash: signed.claims.ephemeral_token_hash,
      challenge_nonce: challenge.nonce,
      evidence_hashes: [...evidence],
      assurance: {
        channel: session.tokenType,
        token: session.rotating ? 'rotating' : 'static',
        challenge: 'online',
        activated_by: session.activatedBy,
      },
      timestamp: signed.claims.timestamp,
      backend_received_at: now.toISOString(),
      salt: given.salt,
    },
  });
}

function firstMismatch(submission: Submission, session: Session): string | null {
  const { claims } = submission.signed;
  const sent = submission.evidenceHashes;
  if (claims.session_id !== session.id) return 'session_id';
  if (claims.dp_id !== submission.dpId) return 'dp_id';
  if ((claims.order_id ?? session.orderId) !== session.orderId) return 'order_id';
  if ((claims.customer_id ?? session.customerId) !== session.customerId) return 'customer_id';
  if (sent && !sameList(claims.evidence_hashes ?? sent, sent)) return 'evidence_hashes';
  return null;
}

function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((value, at) => value === b[at]);
}
