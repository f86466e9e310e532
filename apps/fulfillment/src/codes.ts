import { randomInt, timingSafeEqual } from 'node:crypto';
import { withoutInvisibles } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';

/** One-time codes and PINs. A code is stored only as a keyed hash, bound to its recipient or leg. */
@Injectable()
export class Codes {
  constructor(private readonly vault: Vault) {}

  issue(ownerId: string): { code: string; hash: Buffer<ArrayBuffer> } {
    const code = String(randomInt(1_000_000)).padStart(6, '0');
    return { code, hash: this.vault.keyedHash(`code:${ownerId}`, code) };
  }

  /** People type a code in groups, and some keyboards give wide digits. */
  matches(ownerId: string, typed: string, hash: Uint8Array | null): boolean {
    const code = withoutInvisibles(typed).normalize('NFKC').replace(/[\s-]/g, '');
    return hash !== null && timingSafeEqual(this.vault.keyedHash(`code:${ownerId}`, code), hash);
  }
}
