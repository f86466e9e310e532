import { found, newId, type Refusal } from '@doorstep/kernel';
import { orderClosed } from '@doorstep/messages';
import { type Change, type Origin, WritePath } from '@doorstep/messaging';
import { Notifier } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Fleet } from '../calls/fleet.js';
import { ProviderCaller } from '../calls/provider-caller.js';
import { Codes } from '../codes.js';
import type { Db } from '../database.js';
import { updateQueue } from '../exceptions/exception-store.js';
import type { FulfillmentRequest, Leg as Row, Recipient } from '../generated/client.js';
import { signalsOf } from '../health/domain/signals.js';
import { recordSignals } from '../health/signal-store.js';
import { loadCandidates, lockVolumes, spareCapacityOf } from '../providers/provider-store.js';
import { checkConsent } from '../recipients/domain/consent.js';
import { lockRecipient } from '../recipients/recipient-store.js';
import { policy as policySchema, toGrant } from '../recipients/schemas.js';
import { statusOfOrder, totalsOf } from '../requests/domain/closing.js';
import { destination as destinationSchema, timeouts } from '../requests/schemas.js';
import type { Call, Input, Leg, LegContext, Step } from './domain/leg.js';
import { noticeTextOf } from './domain/notice-text.js';
import { advance } from './domain/saga.js';
import { amountsOf, toLeg, toRow } from './leg-store.js';

interface LockedLeg {
  readonly row: Row;
  readonly request: FulfillmentRequest;
  readonly recipient: Recipient;
}

/** Gives a leg's saga its inputs, and saves all that follows in the caller's transaction. */
@Injectable()
export class Sagas {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly providerCaller: ProviderCaller,
    private readonly fleet: Fleet,
    private readonly codes: Codes,
    private readonly notifier: Notifier,
  ) {}

  /** `WritePath.commit`, after which the calls that it queued leave at once. */
  async commit<T>(origin: Origin, work: (change: Change<Db>) => Promise<T>): Promise<T> {
    const answer = await this.writes.commit(origin, work);
    this.providerCaller.wake();
    return answer;
  }

  /** Locks a leg, and reads it as it now stands. */
  async lock(change: Change<Db>, id: string): Promise<LockedLeg> {
    const where = { id, tenantId: change.origin.tenantId };
    const { recipientId } = found(
      await change.db.leg.findFirst({ where, select: { recipientId: true } }),
      'leg.not_found',
    );
    const recipient = await lockRecipient(change, recipientId);
    const { request, ...row } = await change.db.leg.findFirstOrThrow({
      where,
      include: { request: true },
    });
    return { row, request, recipient };
  }

  async reviewLegsOf(change: Change<Db>, recipientId: string): Promise<void> {
    const open = await change.db.leg.findMany({
      where: { recipientId, outcome: null },
      select: { id: true },
      orderBy: { id: 'asc' },
    });
    for (const { id } of open)
      await this.apply(change, await this.lock(change, id), { type: 'review' });
  }

  async apply(
    change: Change<Db>,
    held: LockedLeg,
    first: Input,
  ): Promise<{ refusal: Refusal | null; mattered: boolean }> {
    const { row, request } = held;
    const context = await this.contextOf(change, held);
    let leg = toLeg(row);
    const steps: Step[] = [];
    // A call to the fleet, or to a provider that is full, is answered at once with another input.
    const inputs = [first];
    for (const input of inputs) {
      const step = advance(leg, input, context);
      change.emit(...step.facts);
      for (const call of step.calls) inputs.push(...(await this.place(change, held, call)));
      await updateQueue(change, step);
      steps.push(step);
      leg = step.leg;
    }
    const codeHash = this.notify(change, held, steps);
    await change.db.leg.update({
      where: { id: leg.id },
      data: { ...toRow(leg), codeHash: leg.outcome || !leg.releasedAt ? null : codeHash },
    });
    await recordSignals(
      change.db,
      row.tenantId,
      steps.flatMap(({ facts }) => facts).flatMap(signalsOf),
    );
    if (leg.status === 'closed' && request.status === 'open') await this.closeOrder(change, leg);
    const mattered = steps.some(
      (step) => step.facts.length + step.calls.length + step.troubles.length > 0,
    );
    return { refusal: steps[0]?.refusal ?? null, mattered };
  }

  private async contextOf(
    change: Change<Db>,
    { row, request, recipient }: LockedLeg,
  ): Promise<LegContext> {
    const where = { recipientId: recipient.id, category: row.category, isLatest: true };
    const grants = (await change.db.consent.findMany({ where, orderBy: { id: 'asc' } })).map(
      toGrant,
    );
    const policy = policySchema.parse(recipient.policy);
    const destination = destinationSchema.parse(request.destination);
    const now = new Date();
    return {
      now,
      policy,
      destination,
      timeouts: timeouts.parse(request.timeouts),
      clearance: checkConsent(
        { verified: recipient.verifiedAt !== null, policy, grants },
        { ...row, destination },
        now,
      ),
      candidates: row.status === 'verifying' ? await loadCandidates(change) : [],
    };
  }

  private async place(change: Change<Db>, held: LockedLeg, call: Call): Promise<Input[]> {
    const { db } = change;
    const provider = await db.provider.findUniqueOrThrow({ where: { id: call.to } });
    if (call.type === 'leg.offered') {
      await lockVolumes(change);
      if ((await spareCapacityOf(db, provider)) <= 0) {
        const rule = provider.stage === 'live' ? 'volume_cap' : 'not_live';
        return [{ type: 'provider', input: { type: 'rejected', from: provider.id, rule } }];
      }
    }
    if (provider.kind === 'fleet') return this.fleet.take(change, { ...held, provider }, call);
    const now = new Date();
    const { tenantId, id: legId } = held.row;
    await db.call.create({
      data: {
        id: newId(),
        tenantId,
        providerId: call.to,
        legId,
        type: call.type,
        data: call.data,
        dueAt: now,
        createdAt: now,
      },
    });
    return [];
  }

  /** Writes to the recipient. Returns the hash of the handoff code that is now in force. */
  private notify(
    change: Change<Db>,
    { row, recipient: { name, phone, email } }: LockedLeg,
    steps: readonly Step[],
  ): Row['codeHash'] {
    let { codeHash } = row;
    for (const { leg, notices } of steps) {
      for (const notice of notices) {
        const issued = notice === 'code' ? this.codes.issue(leg.id) : null;
        codeHash = issued?.hash ?? codeHash;
        const data = {
          request_id: leg.requestId,
          leg_id: leg.id,
          recipient_id: leg.recipientId,
          ...(issued ? { code: issued.code } : { reason: leg.code ?? '' }),
        };
        this.notifier.send(change, {
          ...noticeTextOf(notice, leg, issued?.code ?? ''),
          order_id: leg.orderId,
          to: { name, phone, email },
          data,
        });
      }
    }
    return codeHash;
  }

  private async closeOrder(
    { db, origin, emit }: Change<Db>,
    { requestId, orderId, recipientId }: Leg,
  ): Promise<void> {
    const legs = await db.leg.findMany({ where: { requestId } });
    const status = statusOfOrder(legs);
    if (status === 'open') return;
    const closedAt = new Date();
    await db.fulfillmentRequest.update({ where: { id: requestId }, data: { status, closedAt } });
    const { authorized, captured, released } = totalsOf(legs.map(amountsOf));
    emit(
      orderClosed.of(
        {
          request_id: requestId,
          order_id: orderId,
          recipient_id: recipientId,
          status,
          authorized,
          captured,
          released,
        },
        closedAt,
      ),
    );
    if (status !== 'partially_fulfilled') return;
    const signals = legs.flatMap(({ providerId, outcome }) =>
      providerId && outcome === 'failed' ? [{ providerId, kind: 'partial' } as const] : [],
    );
    await recordSignals(db, origin.tenantId, signals);
  }
}
