import { isDeepStrictEqual } from 'node:util';
import { fitsCurrency, found, inCurrency, newId, Refused } from '@doorstep/kernel';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { byId, newestFirst } from '../fields.js';
import type { Callback, Leg } from '../generated/client.js';
import { amountsOf, partOf } from '../legs/leg-store.js';
import { SagaRunner } from '../legs/saga-runner.js';
import { findProvider } from '../providers/provider-store.js';
import { CallbackBodies } from './callback-bodies.js';
import { contractEventOf } from './from-providers.js';
import {
  type Acknowledgement,
  anyEvent,
  type CallbackQuery,
  type CallbackView,
} from './schemas.js';
import { parsed, type Signed } from './signatures.js';

function viewCallback({ id, eventId, type, legId, status, receivedAt }: Callback): CallbackView {
  return {
    id,
    event_id: eventId,
    event_type: type,
    leg_id: legId,
    status,
    received_at: receivedAt.toISOString(),
  };
}

/** None if 0.1.0 gave the leg an amount finer than its currency, which its provider must repeat. */
function currencyToCheck(leg: Leg): string | undefined {
  const fits = Object.values(amountsOf(leg)).every((amount) => fitsCurrency(leg.currency, amount));
  return fits ? leg.currency : undefined;
}

@Injectable()
export class Callbacks {
  constructor(
    private readonly db: Database,
    private readonly bodies: CallbackBodies,
    private readonly runner: SagaRunner,
  ) {}

  /** Only stores it. The event's id makes a repeat harmless, so it needs no Idempotency-Key. */
  async receive({ provider, id: eventId, bytes, json }: Signed): Promise<Acknowledgement> {
    const event = parsed(anyEvent, json);
    if (event.event_id !== eventId) throw new Refused('callback.id_mismatch');
    const { type, schema } = contractEventOf(provider, event.event_type);
    const sent = { ...event, event_type: type };
    const legId = schema ? parsed(schema, sent).payload.leg_id : null;
    const leg = legId === null ? null : await this.ownLeg(provider.id, { legId, type, eventId });
    // Only the leg says which currency its amounts are in.
    if (schema && leg) inCurrency(currencyToCheck(leg), () => parsed(schema, sent));
    const isReal = leg !== null;
    const id = newId();
    const { count } = await this.db.callback.createMany({
      data: {
        id,
        tenantId: provider.tenantId,
        providerId: provider.id,
        eventId,
        type,
        legId,
        body: this.bodies.seal(id, bytes),
        status: isReal ? 'pending' : 'ignored',
        receivedAt: new Date(),
      },
      skipDuplicates: true,
    });
    if (count === 0) {
      const first = await this.db.callback.findFirst({
        where: { providerId: provider.id, eventId },
      });
      if (first && !this.saysTheSame(first, { type, legId }, event.payload)) {
        throw new Refused('event_id_reused');
      }
    }
    if (isReal) this.runner.wake();
    return { event_id: eventId, duplicate: count === 0 };
  }

  async list(
    caller: Caller,
    providerId: string,
    query: CallbackQuery,
  ): Promise<Page<CallbackView>> {
    await findProvider(this.db, caller, providerId);
    const where = {
      providerId,
      legId: query.leg_id,
      status: query.status,
      id: { lt: query.cursor },
    };
    return toPage(await this.db.callback.findMany({ where, ...newestFirst(query) }), query.limit, {
      view: viewCallback,
      position: byId,
    });
  }

  async read(caller: Caller, providerId: string, id: string): Promise<CallbackView> {
    await findProvider(this.db, caller, providerId);
    const row = found(
      await this.db.callback.findFirst({ where: { id, providerId } }),
      'callback.not_found',
    );
    return { ...viewCallback(row), body: this.bodies.textOf(row) };
  }

  /** Of a callback whose body was erased, only the type and the leg are known. */
  private saysTheSame(
    first: Callback,
    again: Pick<Callback, 'type' | 'legId'>,
    payload: unknown,
  ): boolean {
    if (first.type !== again.type || first.legId !== again.legId) return false;
    return first.body === null || isDeepStrictEqual(this.bodies.payloadOf(first), payload);
  }

  /** Null for a probe of the certification harness. Refuses what is not this provider's. */
  private async ownLeg(
    providerId: string,
    { legId, type, eventId }: Record<'legId' | 'type' | 'eventId', string>,
  ): Promise<Leg | null> {
    const leg = await this.db.leg.findUnique({ where: { id: legId } });
    const part = leg && partOf(leg, providerId);
    if (part === 'chosen' || (part === 'asked' && type.startsWith('offer.'))) return leg;

    const where = { id: legId, providerId };
    found(await this.db.probe.findFirst({ where }), 'callback.not_your_leg', { leg_id: legId });
    const { count } = await this.db.probe.updateMany({
      where: { ...where, refuseFirst: true, refusedEventId: null },
      data: { refusedEventId: eventId },
    });
    if (count > 0)
      throw new Refused('unavailable', {
        part: 'certification harness, which is testing retries,',
      });
    return null;
  }
}
