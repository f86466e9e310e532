import { hkdfSync } from 'node:crypto';
import { PLATFORM_TENANT } from '@doorstep/kernel';
import { didKeyOf, hashRecord } from '@doorstep/receipt';
import { type NoteSigner, noteSigner, signCheckpoint } from '@doorstep/merkle';
import { PRISMA_LIMITS } from '@doorstep/messaging';
import { InvalidSettings, SETTINGS } from '@doorstep/service';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { lastAnchored, latestCheckpoint, NOT_ON_CHAIN } from '../checkpoints/checkpoint-store.js';
import { Database, type Db } from '../database.js';
import type { LogIdentity } from '../generated/client.js';
import type { Settings } from '../settings.js';
import { decideKeyChange, type KeyRefusal, shareContract } from './domain/succession.js';
import { appendEntries, lockLog } from './tree-store.js';

const KEY_RETIRED = 'LOG_ORIGIN and LOG_SIGNING_KEY were succeeded, and cannot be used again.';
const OBJECTIONS: Record<KeyRefusal, (current: LogIdentity) => string> = {
  'log.key_changed': () =>
    'LOG_ORIGIN and LOG_SIGNING_KEY are not those that signed this log. To go on under a new key, ' +
    'set LOG_SUCCEEDS to the verifier key in use.',
  'log.key_retired': () => KEY_RETIRED,
  'log.contract_changed': ({ chainId, contract }) =>
    `This log's receipts name CHAIN_ID=${chainId} and CHAIN_CONTRACT=${contract}. Set those again. ` +
    'To move to another chain or contract, also set a new LOG_SIGNING_KEY, and set LOG_SUCCEEDS to ' +
    'the verifier key in use.',
};

/** Who signs the log and where it is anchored, now and before. */
@Injectable()
export class LogKeys implements OnModuleInit {
  readonly signer: NoteSigner;
  readonly issuerSeed: Uint8Array;
  private readonly identity: Omit<LogIdentity, 'number' | 'contractAbove'>;

  constructor(
    private readonly db: Database,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    const seed = Buffer.from(settings.LOG_SIGNING_KEY, 'hex');
    this.signer = noteSigner(settings.LOG_ORIGIN, seed);
    // The credentials' key is derived, so that the log's own key signs only checkpoints.
    this.issuerSeed = new Uint8Array(hkdfSync('sha256', seed, 'doorstep', 'credentials', 32));
    this.identity = {
      origin: this.signer.name,
      verifierKey: this.signer.verifierKey,
      issuer: didKeyOf(this.issuerSeed),
      chainId: BigInt(settings.CHAIN_ID),
      contract: settings.CHAIN_CONTRACT,
    };
  }

  /** Oldest first. The last is the one in use. */
  history(db: Db = this.db): Promise<LogIdentity[]> {
    return db.logIdentity.findMany({ orderBy: { number: 'asc' } });
  }

  /** Throws on a replica that still runs under a key which has been succeeded. */
  async current(db: Db = this.db): Promise<LogIdentity> {
    const current = (await this.history(db)).at(-1);
    if (current?.verifierKey === this.signer.verifierKey) return current;
    throw new Error(KEY_RETIRED);
  }

  onModuleInit(): Promise<void> {
    return this.db.$transaction(async (db) => {
      await lockLog(db);
      const history = await this.history(db);
      const current = history.at(-1);
      if (!current) {
        await db.logIdentity.create({ data: { ...this.identity, number: 1, contractAbove: 0 } });
        return;
      }
      const step = decideKeyChange(current, history, this.identity, {
        succeeds: this.settings.LOG_SUCCEEDS,
        keepsContract: await this.mustKeepContract(db, current),
      });
      if (!step.accepted) throw new InvalidSettings(OBJECTIONS[step.refusal.code](current));
      if (step.value === 'succeed') await this.succeed(db, current);
      else await db.logIdentity.update({ where: { number: current.number }, data: this.identity });
    }, PRISMA_LIMITS);
  }

  /** Until a receipt names it, a mistyped contract can be corrected. A local chain comes and goes. */
  private async mustKeepContract(db: Db, { chainId, contract }: LogIdentity): Promise<boolean> {
    if (this.settings.DOORSTEP_MODE === 'local') return false;
    return (await latestCheckpoint(db, { chainId, contract, anchoredAt: { not: null } })) !== null;
  }

  private async succeed(db: Db, earlier: LogIdentity): Promise<void> {
    const anchoredSize = (await lastAnchored(db))?.size ?? 0n;
    const contractAbove = shareContract(earlier, this.identity)
      ? earlier.contractAbove
      : anchoredSize;
    await db.logIdentity.create({
      data: { ...this.identity, number: earlier.number + 1, contractAbove },
    });
    // No receipt rests on these yet.
    for (const checkpoint of await db.checkpoint.findMany({
      where: { size: { gt: anchoredSize } },
    })) {
      await db.checkpoint.update({
        where: { size: checkpoint.size },
        data: { ...NOT_ON_CHAIN, note: signCheckpoint(checkpoint, this.signer) },
      });
    }
    // Anyone can work this record out from GET /log, and it gets the new key its first checkpoint.
    const record = {
      record_type: 'log_succession',
      previous: earlier.verifierKey,
      next: this.signer.verifierKey,
    };
    await appendEntries(db, [{ tenantId: PLATFORM_TENANT, hash: Buffer.from(hashRecord(record)) }]);
  }
}
