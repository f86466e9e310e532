import { enforce, newId, randomHex, Refused } from '@doorstep/kernel';
import { driverKeyRegistered } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { canonicalJson, type DevicePublicKey, hexHashOfRecord } from '@doorstep/receipt';
import { type Caller, mayActFor } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { registerKey } from '../domain/driver-key.js';
import { DoorstepStore, saveKey } from '../store/doorstep-store.js';

export interface Registered {
  readonly status: 'registered';
  readonly dp_id: string;
}

export function insistOnDriver(caller: Caller, dpId: string): void {
  if (!mayActFor(caller, dpId)) throw new Refused('driver_key.not_yours', { dp_id: dpId });
}

@Injectable()
export class DriverKeys {
  constructor(
    private readonly store: DoorstepStore,
    private readonly writes: WritePath,
  ) {}

  register(
    caller: Caller,
    request: { dpId: string; key: DevicePublicKey; name: string | null },
  ): Promise<Registered> {
    const { dpId, key, name } = request;
    const { tenantId } = caller;
    insistOnDriver(caller, dpId);
    return this.writes.commitStatement<Registered>(caller, async () => {
      const answer = { status: 'registered', dp_id: dpId } as const;
      const now = new Date();
      const existing = await this.store.keyOf(tenantId, dpId);
      const record = enforce(
        registerKey(existing, { tenantId, dpId, key, now, salt: randomHex(16) }),
      );
      if (!record) return { answer };

      const { public_key, curve } = record;
      const payload = { dp_id: dpId, public_key, curve, record_hash: hexHashOfRecord(record) };
      return {
        ...saveKey({
          ...key,
          id: newId(),
          tenantId,
          dpId,
          name,
          record: canonicalJson(record),
          now,
        }),
        facts: [driverKeyRegistered.of(payload, now)],
        answer,
      };
    });
  }
}
