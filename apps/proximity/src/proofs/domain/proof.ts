import { accept, type Decision, refuse, withoutInvisibles } from '@doorstep/kernel';
import type { DevicePublicKey, ProofRecord, SignedProof } from '@doorstep/receipt';
import type { Assignment } from '../../assignments/domain/assignment.js';
import type { DriverKey } from '../../keys/domain/driver-key.js';
import { approveProof, type Policy, type PolicyRefusal } from '../../policy/domain/policy.js';
import { type Challenge, MAX_WRONG_TRIES, type Session } from '../../sessions/domain/session.js';
import { checkFreshness, type Clock, type FreshnessRefusal, isOffline } from './freshness.js';

export interface Submission {
  readonly dpId: string;
  readonly signed: SignedProof;
  /** As sent beside the blob, if at all. */
  readonly evidenceHashes: readonly string[] | null;
}

/** All that is known when a proof comes in. */
export interface DoorstepState {
  readonly session: Session;
  /** The key that an offline nonce was issued to, and otherwise the driver's latest. */
  readonly key: DriverKey | null;
  readonly isBlocked: boolean;
  readonly challenge: Challenge | null;
  readonly isCounterUsed: boolean;
  readonly assignment: Assignment | null;
  readonly policy: Policy;
  /** The proof that completed the session. */
  readonly earlier: ProofRecord | null;
}

export interface ProofContext extends Clock {
  readonly eventId: string;
  readonly salt: string;
  readonly signedBy: (key: DevicePublicKey) => boolean;
  /** Which of the session's codes for that time the proof shows, if any. */
  readonly tokenAt: (time: Date) => 'static' | 'typed' | 'rotating' | null;
}

export type ProofRefusal =
  | FreshnessRefusal
  | PolicyRefusal
  | KeyStatusRefusal
  | 'proof.signature_invalid'
  | 'proof.message_mismatch'
  | 'proof.token_wrong'
  | 'proof.not_the_orders_driver';

type KeyStatusRefusal = 'driver.blocked' | 'driver_key.not_found' | 'driver_key.revoked';

/** A repeat has no key: nothing is saved for it. */
export interface AcceptedProof {
  readonly record: ProofRecord;
  readonly key: DriverKey | null;
}

export function usableKey(
  { key, isBlocked }: Pick<DoorstepState, 'key' | 'isBlocked'>,
  dpId: string,
): Decision<DriverKey, KeyStatusRefusal> {
  if (isBlocked) return refuse('driver.blocked', { dp_id: dpId });
  if (!key) return refuse('driver_key.not_found', { dp_id: dpId });
  return key.status === 'revoked' ? refuse('driver_key.revoked') : accept(key);
}

export function mayProve(assignment: Assignment | null, dpId: string): boolean {
  return !assignment?.open || assignment.driverId === dpId;
}

export function verifyProof(
  submission: Submission,
  doorstep: DoorstepState,
  given: ProofContext,
): Decision<AcceptedProof, ProofRefusal> {
  const { dpId, signed } = submission;
  const { session, challenge, assignment, earlier } = doorstep;
  const evidence = submission.evidenceHashes ?? signed.claims.evidence_hashes ?? [];
  const isRepeat =
    earlier?.signed_message === signed.message &&
    earlier.dp_id === dpId &&
    sameList(earlier.evidence_hashes, evidence) &&
    given.signedBy({ curve: earlier.dp_curve, publicKey: earlier.dp_public_key });
  if (isRepeat) return accept({ record: earlier, key: null });

  const standing = usableKey(doorstep, dpId);
  if (!standing.accepted) return standing;
  const key = standing.value;
  if (!given.signedBy(key)) return refuse('proof.signature_invalid');
  const field = firstMismatch(submission, session);
  if (field) return refuse('proof.message_mismatch', { field });

  const { timestamp, counter, ranging } = signed.claims;
  const signedAt = new Date(timestamp.toUpperCase());
  const fresh = checkFreshness({ ...doorstep, dpId, signedAt, counter }, given);
  if (!fresh.accepted) return fresh;
  // Before the code, so that nobody else can lock a driver's session with wrong ones.
  const wasTheirs = isOffline(challenge) && assignment?.driverIds.includes(dpId) === true;
  if (!mayProve(assignment, dpId) && !wasTheirs) return refuse('proof.not_the_orders_driver');
  const token = given.tokenAt(fresh.value);
  if (!token)
    return refuse('proof.token_wrong', { tries_left: MAX_WRONG_TRIES - session.wrongTries - 1 });

  const coSignature = session.coSigned?.dpId === dpId ? session.coSigned.signature : null;
  const record: ProofRecord = {
    event_id: given.eventId,
    tenant_id: session.tenantId,
    session_id: session.id,
    // A verifier holds these to the signed text exactly, invisible marks included.
    order_id: signed.claims.order_id ?? session.orderId,
    customer_id: signed.claims.customer_id ?? session.customerId,
    dp_id: dpId,
    dp_public_key: key.publicKey,
    dp_curve: key.curve,
    signed_message: signed.message,
    dp_signature: signed.signature,
    ephemeral_token_hash: signed.claims.ephemeral_token_hash,
    challenge_nonce: signed.claims.challenge_nonce,
    evidence_hashes: [...evidence],
    assurance: {
      channel: session.tokenType,
      token,
      challenge: isOffline(challenge) ? 'offline' : 'online',
      activated_by: session.activatedBy,
      ...(coSignature && { customer_signature: coSignature.kind }),
      ...(ranging && { ranging: 'reported_by_device' }),
      ...(signed.claims.evidence_hashes?.length && { evidence: 'signed' }),
    },
    ...(coSignature && { customer_signature: coSignature }),
    ...(ranging && { ranging }),
    timestamp,
    backend_received_at: given.now.toISOString(),
    salt: given.salt,
  };
  const approved = approveProof(doorstep.policy, record);
  return approved.accepted ? accept({ record, key }) : approved;
}

function firstMismatch(submission: Submission, session: Session): string | null {
  const { claims } = submission.signed;
  const sent = submission.evidenceHashes;
  if (claims.session_id !== session.id) return 'session_id';
  if (claims.dp_id !== submission.dpId) return 'dp_id';
  if (!names(claims.order_id, session.orderId)) return 'order_id';
  if (!names(claims.customer_id, session.customerId)) return 'customer_id';
  if (sent && !sameList(claims.evidence_hashes ?? sent, sent)) return 'evidence_hashes';
  return null;
}

/** A device may sign its own copy of an id, with invisible marks that the session's has shed. */
function names(signed: string | undefined, id: string): boolean {
  return signed === undefined || signed === id || withoutInvisibles(signed) === id;
}

function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((value, at) => value === b[at]);
}
