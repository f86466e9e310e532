import { enforce, newId, randomHex, Refused, timeOfId } from '@doorstep/kernel';
import { driverBlocked, driverKeyEnded, driverUnblocked } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { canonicalJson, type KeyRecord } from '@doorstep/receipt';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { requireDriver } from '../access.js';
import { Database, type Db } from '../database.js';
import { driverKeyAnnouncement } from '../receipt-checks/announcements.js';
import {
  activeKey,
  type KeyRequest,
  type Keyring,
  registerKey,
  rotateKey,
} from './domain/driver-key.js';
import { lockKeyring, readKeyring } from './keyring.js';
import type { KeyRegistration, KeyringView, KeyRotation, Registered } from './schemas.js';

@Injectable()
export class DriverKeys {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  async read(caller: Caller, dpId: string): Promise<KeyringView> {
    requireDriver(caller, dpId);
    const { view } = await readKeyring(this.db, caller.tenantId, dpId);
    if (view.keys.length === 0 && !view.blocked)
      throw new Refused('driver_key.not_found', { dp_id: dpId });
    return view;
  }

  async register(caller: Caller, body: KeyRegistration): Promise<Registered> {
    await this.change(caller, body.dp_id, async (change, keyring) => {
      const record = enforce(registerKey(keyring, requestOf(caller, body.dp_id, body)));
      if (record) await add(change, record, body.name);
    });
    return { status: 'registered', dp_id: body.dp_id };
  }

  rotate(caller: Caller, dpId: string, body: KeyRotation): Promise<KeyringView> {
    return this.change(caller, dpId, async (change, keyring) => {
      const record = enforce(
        rotateKey(keyring, requestOf(caller, dpId, body), body.signature ?? null),
      );
      if (!record) return;
      await endActiveKey(change, keyring, { dpId, cause: 'rotated', reason: null });
      await add(change, record, body.name);
    });
  }

  revoke(caller: Caller, dpId: string, reason: string): Promise<KeyringView> {
    return this.change(caller, dpId, async (change, keyring) => {
      if (keyring.keys.length === 0) throw new Refused('driver_key.not_found', { dp_id: dpId });
      await endActiveKey(change, keyring, { dpId, cause: 'revoked', reason });
      // Those of earlier keys too, which the same device may still hold.
      const where = {
        tenantId: caller.tenantId,
        dpId,
        driverKeyId: {
          in: keyring.keys.filter(({ status }) => status === 'rotated').map(({ id }) => id),
        },
      };
      await change.db.challenge.deleteMany({ where });
    });
  }

  block(caller: Caller, dpId: string, reason: string): Promise<KeyringView> {
    return this.change(caller, dpId, async ({ db, emit }, keyring) => {
      if (keyring.isBlocked) return;
      const blockedAt = new Date();
      await db.blockedDriver.create({
        data: { tenantId: caller.tenantId, dpId, reason, blockedAt },
      });
      emit(driverBlocked.of({ dp_id: dpId }, blockedAt));
    });
  }

  unblock(caller: Caller, dpId: string): Promise<KeyringView> {
    return this.change(caller, dpId, async ({ db, emit }, keyring) => {
      if (!keyring.isBlocked && keyring.keys.length === 0)
        throw new Refused('driver_key.not_found', { dp_id: dpId });
      if (!keyring.isBlocked) return;
      await db.blockedDriver.deleteMany({ where: { tenantId: caller.tenantId, dpId } });
      emit(driverUnblocked.of({ dp_id: dpId }, new Date()));
    });
  }

  private change(
    caller: Caller,
    dpId: string,
    work: (change: Change<Db>, keyring: Keyring) => Promise<void>,
  ): Promise<KeyringView> {
    requireDriver(caller, dpId);
    return this.writes.commit(caller, async (change) => {
      await work(change, await lockKeyring(change.db, caller.tenantId, dpId));
      return (await readKeyring(change.db, caller.tenantId, dpId)).view;
    });
  }
}

function requestOf(caller: Caller, dpId: string, body: KeyRotation): KeyRequest {
  const { tenantId, role, keyId } = caller;
  const key = { curve: body.curve, publicKey: body.public_key };
  const driverSince = role === 'driver' ? timeOfId(keyId) : null;
  return { tenantId, dpId, key, driverSince, now: new Date(), salt: randomHex(16) };
}

async function add(
  { db, emit }: Change<Db>,
  record: KeyRecord,
  name?: string | null,
): Promise<void> {
  const { tenant_id: tenantId, dp_id, public_key, curve } = record;
  const [id, registeredAt] = [newId(), new Date(record.registered_at)];
  await db.driverKey.create({
    data: {
      id,
      tenantId,
      dpId: dp_id,
      name,
      curve,
      publicKey: public_key,
      record: canonicalJson(record),
      registeredAt,
    },
  });
  emit(driverKeyAnnouncement(id, record));
}

async function endActiveKey(
  { db, emit }: Change<Db>,
  keyring: Keyring,
  { dpId, cause, reason }: { dpId: string; cause: 'rotated' | 'revoked'; reason: string | null },
): Promise<void> {
  const [key, endedAt] = [activeKey(keyring), new Date()];
  if (!key) return;
  await db.driverKey.update({
    where: { id: key.id },
    data: { status: cause, endedAt, endReason: reason },
  });
  emit(
    driverKeyEnded.of(
      { dp_id: dpId, driver_key_id: key.id, public_key: key.publicKey, cause },
      endedAt,
    ),
  );
}
