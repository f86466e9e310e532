import { SECOND_MS } from '@doorstep/kernel';
import { type PayloadOf, receiptCheckRequested } from '@doorstep/messages';
import { type Loop, systemOrigin, WritePath } from '@doorstep/messaging';
import { hexHashOfRecord, hexHashOfStoredRecord, proofRecord } from '@doorstep/receipt';
import { Jobs, Metrics, SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Settings } from '../settings.js';
import {
  ageOfOldestProofSeconds,
  extendBackfill,
  forget,
  loadRecords,
  type StoredRecord,
  takeDue,
} from './unanchored-records.js';

const RECEIPT_CHECK = 'receipt-check';
/** At most half a megabyte in one request. */
const BATCH_RECORDS = 2000;
/** The rest of each batch is left to new records. */
const BACKFILL_RECORDS = BATCH_RECORDS / 2;

type Question = PayloadOf<typeof receiptCheckRequested>['records'][number];

function questionAbout({ id, kind, record, driverKeyRecord }: StoredRecord): Question {
  const proof = kind === 'proof' ? proofRecord.parse(JSON.parse(record)) : null;
  const customerKey = proof?.customer_signature?.key_record;
  const keyHashes = [
    ...(driverKeyRecord ? [hexHashOfStoredRecord(driverKeyRecord)] : []),
    ...(customerKey ? [hexHashOfRecord(customerKey)] : []),
  ];
  return { id, hash: hexHashOfStoredRecord(record), key_hashes: keyHashes };
}

/**
 * Asks Anchoring about each record until it is anchored, so that no hop has to be trusted. It asks
 * once in each period, and sooner only while answers come, so an outage piles up little.
 */
@Injectable()
export class ReceiptChecker {
  private readonly afterSeconds: number;
  private readonly loop: Loop;

  constructor(
    private readonly writes: WritePath<Db>,
    db: Database,
    jobs: Jobs,
    metrics: Metrics,
    @Inject(SETTINGS) settings: Settings,
  ) {
    this.afterSeconds = settings.RECEIPT_CHECK_AFTER_SECONDS;
    this.loop = jobs.every(RECEIPT_CHECK, this.afterSeconds * SECOND_MS, () => this.ask());
    metrics.gauge(
      'oldest_proof_without_receipt_seconds',
      'The age of the oldest proof that Anchoring has not reported as anchored, with its keys',
      { read: () => ageOfOldestProofSeconds(db) },
    );
  }

  /** An answer that settled many records is likely to have more behind it. */
  settled(count: number): void {
    if (count >= BACKFILL_RECORDS / 2) this.loop.wake();
  }

  private async ask(): Promise<void> {
    if (!(await this.writes.hasPublished(receiptCheckRequested.topic))) return;
    await this.writes.commit(systemOrigin(RECEIPT_CHECK), async ({ db, emit }) => {
      await extendBackfill(db, BACKFILL_RECORDS);
      const due = await takeDue(db, { afterSeconds: this.afterSeconds, limit: BATCH_RECORDS });
      const askedAt = due[0]?.askedAt;
      if (!askedAt) return;
      const ids = due.map(({ id }) => id);
      const records = (await loadRecords(db, ids)).map(questionAbout);
      const stored = new Set(records.map(({ id }) => id));
      // A proof that is erased while the backfill adds it escapes the trigger.
      await forget(
        db,
        ids.filter((id) => !stored.has(id)),
      );
      emit(receiptCheckRequested.of({ asked_at: askedAt.toISOString(), records }, askedAt));
    });
  }
}
