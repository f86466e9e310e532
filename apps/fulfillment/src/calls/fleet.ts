import { parseMoney } from '@doorstep/kernel';
import { fleetJobRequested, fleetJobWithdrawn } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import { FleetJobCipher } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import type { FulfillmentRequest, Leg, Provider, Recipient } from '../generated/client.js';
import type { Call, Input } from '../legs/domain/leg.js';
import { spareCapacityOf } from '../providers/provider-store.js';
import { profile } from '../providers/schemas.js';
import { destination } from '../requests/schemas.js';

/** The chain's own drivers as a provider. It answers from its standing offer, and works through Delivery. */
@Injectable()
export class Fleet {
  constructor(private readonly seal: FleetJobCipher) {}

  async take(
    { db, emit }: Change<Db>,
    {
      row,
      request,
      recipient,
      provider,
    }: { row: Leg; request: FulfillmentRequest; recipient: Recipient; provider: Provider },
    call: Call,
  ): Promise<Input[]> {
    const from = provider.id;
    if (call.type === 'offer.requested') {
      const { fee = '0', eta_minutes: etaMinutes = 0 } =
        profile.parse(provider.profile).standing_offer ?? {};
      const capacity = Math.max(0, await spareCapacityOf(db, provider));
      return [
        {
          type: 'provider',
          input: { type: 'offer', from, fee: parseMoney(fee) ?? 0n, etaMinutes, capacity },
        },
      ];
    }
    if (call.type === 'leg.offered')
      return [{ type: 'provider', input: { type: 'accepted', from } }];
    if (call.type === 'leg.released') {
      const { name, phone, customerId, id } = recipient;
      const job = {
        customer_id: customerId ?? id,
        recipient: { name, phone },
        destination: destination.parse(request.destination),
      };
      emit(
        fleetJobRequested.of(
          { leg_id: row.id, sealed: this.seal.seal(row.tenantId, row.id, job) },
          new Date(),
        ),
      );
    } else emit(fleetJobWithdrawn.of({ leg_id: row.id, code: String(call.data.code) }, new Date()));
    return [];
  }
}
