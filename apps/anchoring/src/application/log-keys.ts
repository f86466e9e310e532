import { hkdfSync } from 'node:crypto';
import { type NoteSigner, noteSigner, openCheckpoint, parseVerifierKey } from '@doorstep/merkle';
import { InvalidSettings, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { ed25519 } from '@noble/curves/ed25519.js';
import { base58 } from '@scure/base';
import type { Settings } from '../settings.js';
import { latestCheckpoint } from '../store/checkpoints.js';
import { Database } from '../store/database.js';

const ED25519_MULTICODEC = [0xed, 0x01];

@Injectable()
export class LogKeys implements OnModuleInit {
  readonly signer: NoteSigner;
  /** The did:key for credentials. It is derived, so the log's own key signs only checkpoints. */
  readonly issuer: string;

  constructor(
    private readonly db: Database,
    @Inject(SETTINGS) settings: Settings,
  ) {
    const seed = Buffer.from(settings.LOG_SIGNING_KEY, 'hex');
    this.signer = noteSigner(settings.LOG_ORIGIN, seed);
    const issuerSeed = new Uint8Array(hkdfSync('sha256', seed, 'doorstep', 'credentials', 32));
    const issuerKey = Uint8Array.of(...ED25519_MULTICODEC, ...ed25519.getPublicKey(issuerSeed));
    this.issuer = `did:key:z${base58.encode(issuerKey)}`;
  }

  /** Going on under another key would give out receipts that fail against the published one. */
  async onModuleInit(): Promise<void> {
    const latest = await latestCheckpoint(this.db);
    try {
      if (latest) openCheckpoint(latest.note, parseVerifierKey(this.signer.verifierKey));
    } catch {
      throw new InvalidSettings(
        'LOG_ORIGIN and LOG_SIGNING_KEY are not those that signed this log',
      );
    }
  }
}
