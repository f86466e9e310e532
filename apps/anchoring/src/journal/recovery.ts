import { decodeText, HOUR_MS, MINUTE_MS, parseJson } from '@doorstep/kernel';
import { rootAt, signCheckpoint, type TreeHead } from '@doorstep/merkle';
import { batchSealed } from '@doorstep/messages';
import { type EventLog, EventTransport, type Loop } from '@doorstep/messaging';
import { EVENT_LOG, Jobs, LOGGER, type Logger } from '@doorstep/service';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { z } from 'zod';
import { EMPTY_TREE, lastAnchored } from '../checkpoints/checkpoint-store.js';
import { Database, type Db } from '../database.js';
import { LogKeys } from '../log/log-keys.js';
import { appendEntries, cutLogAt, lockLog, sizeOfLog, subtreesIn } from '../log/tree-store.js';
import { type Batch, Journal } from './domain/journal.js';
import { headOf, packEntries, unpackEntries } from './journal-parts.js';

const journalled = z.object({ payload: batchSealed.payload });
const RECHECK_MS = 1000;

/** Brings a database that was restored from a backup level with the chain again. */
@Injectable()
export class Recovery implements OnApplicationBootstrap {
  private replaying: Loop | undefined;
  private failedAt = 0;

  constructor(
    private readonly db: Database,
    private readonly keys: LogKeys,
    private readonly transport: EventTransport,
    private readonly jobs: Jobs,
    @Inject(EVENT_LOG) private readonly log: EventLog,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    this.replaying = this.jobs.every('replay', MINUTE_MS, (stop) => this.replayIfDue(stop));
  }

  /** Rebuilds the log up to a checkpoint that the contract holds. False if the journal cannot. */
  async rebuildUpTo(onChain: TreeHead, stopping: AbortSignal): Promise<boolean> {
    if (Date.now() - this.failedAt < MINUTE_MS) return false;
    // Receipts rest on what is anchored, so a rebuild never goes below that.
    const kept = (await lastAnchored(this.db)) ?? EMPTY_TREE;
    const journal = await this.readJournalAbove(Number(kept.size), stopping);
    const own = await this.db.checkpoint.findMany({ where: { size: { gte: kept.size } } });
    const roots = new Set(own.map((checkpoint) => headOf(checkpoint).root));
    const path = journal.pathTo(headOf(onChain), (head) => roots.has(head.root));
    const base = path?.[0]?.previous.size;
    if (!path || base === undefined || base < kept.size) {
      this.failedAt = Date.now();
      return false;
    }

    await this.db.$transaction((db) => this.rebuild(db, BigInt(base), path), { timeout: HOUR_MS });
    this.logger.warn({ from: base, to: Number(onChain.size) }, 'rebuilt the log from its journal');
    this.replaying?.wake();
    return true;
  }

  private async readJournalAbove(size: number, stopping: AbortSignal): Promise<Journal> {
    const journal = new Journal();
    const handle = (records: readonly { value: Buffer }[]): Promise<void> => {
      for (const { value } of records) {
        const part = readPart(value);
        if (part && part.checkpoint.size > size) journal.add(part);
      }
      return Promise.resolve();
    };
    const topics = [batchSealed.topic.name];
    await this.log.scan({ group: 'doorstep.anchoring', topics, handle }, stopping);
    return journal;
  }

  private async rebuild(db: Db, base: bigint, path: readonly Batch[]): Promise<void> {
    await lockLog(db);
    // What arrived since the restore took places that belong to other entries. It goes after them.
    const displaced = await packEntries(db, base, await sizeOfLog(db));
    await cutLogAt(db, base);

    for (const { parts, checkpoint, verifier_key } of path) {
      for (const [, part] of [...parts].sort(([a], [b]) => a - b)) {
        await appendEntries(db, unpackEntries(part));
      }
      const size = await sizeOfLog(db);
      const root = Buffer.from(await rootAt(size, subtreesIn(db)));
      if (root.toString('base64') !== checkpoint.root) {
        throw new Error(`The journal's entries do not give its root at size ${checkpoint.size}`);
      }
      // An earlier key's checkpoint cannot be signed again. A later one covers its entries.
      if (verifier_key !== this.keys.signer.verifierKey && path.at(-1)?.checkpoint !== checkpoint) {
        continue;
      }
      const note = signCheckpoint({ size, root }, this.keys.signer);
      await db.checkpoint.create({ data: { size, root, note, sealedAt: new Date() } });
    }
    for (const part of displaced) await appendEntries(db, unpackEntries(part));
    await db.pendingReplay.create({ data: {} });
  }

  /** The event log counts as handled what the restore lost, such as entries not yet sealed. */
  private async replayIfDue(stopping: AbortSignal): Promise<number> {
    const due = await this.db.pendingReplay.findFirst({ orderBy: { id: 'desc' } });
    if (!due) return MINUTE_MS;
    if (!this.transport.connected) return RECHECK_MS;
    await this.transport.replay(stopping);
    await this.db.pendingReplay.deleteMany({ where: { id: { lte: due.id } } });
    this.logger.info('replayed the events that the restore had lost');
    return 0;
  }
}

/** Whatever else someone wrote to the topic is passed over: only the chain's root is trusted. */
function readPart(value: Buffer): z.output<typeof batchSealed.payload> | undefined {
  try {
    return journalled.parse(parseJson(decodeText(value))).payload;
  } catch {
    return undefined;
  }
}
