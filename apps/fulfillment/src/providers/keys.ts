import { newId, plusSeconds, Refused } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { newWebhookSecret } from '@doorstep/sdk';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import type { KeyedProvider } from './provider-store.js';
import type { ProviderWithSecrets, Rotation } from './schemas.js';

const MAX_OVERLAPPING = 4;

/** Each direction has keys of its own, so that a call cannot be played back as a callback. */
@Injectable()
export class Keys {
  constructor(private readonly vault: Vault) {}

  of({ keys }: KeyedProvider, direction: Rotation['direction']): string[] {
    return keys
      .filter((key) => key.direction === direction)
      .map((key) => this.vault.open(`provider-key:${key.id}`, key.sealed));
  }

  /** Adds a key, and lets the earlier ones run out. Returns what is to be shown once. */
  async rotate(
    db: Db,
    { id: providerId, tenantId }: { id: string; tenantId: string },
    { direction, public_key, overlap_seconds }: Rotation,
  ): Promise<Pick<ProviderWithSecrets, 'call_secret' | 'callback_secret'>> {
    const now = new Date();
    const expiresAt = plusSeconds(now, overlap_seconds);
    const own = { providerId, direction };
    await db.providerKey.updateMany({
      where: { ...own, OR: [{ expiresAt: null }, { expiresAt: { gt: expiresAt } }] },
      data: { expiresAt },
    });
    await db.providerKey.deleteMany({ where: { ...own, expiresAt: { lte: now } } });
    if ((await db.providerKey.count({ where: own })) >= MAX_OVERLAPPING) {
      throw new Refused('provider.too_many_keys', { limit: MAX_OVERLAPPING });
    }
    const [id, key] = [newId(), public_key ?? newWebhookSecret()];
    const sealed = this.vault.seal(`provider-key:${id}`, key);
    await db.providerKey.create({
      data: { ...own, id, tenantId, sealed, algorithm: public_key ? 'ed25519' : 'hmac-sha256' },
    });
    if (public_key) return {};
    return direction === 'calls' ? { call_secret: key } : { callback_secret: key };
  }
}
