import { receiptCheckAnswered } from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { LOGGER, type Logger, Metrics } from '@doorstep/service';
import { Controller, Inject } from '@nestjs/common';
import type { Db } from '../database.js';
import { RecordKind } from '../generated/client.js';
import { announcementOf } from './announcements.js';
import { ReceiptChecker } from './receipt-checker.js';
import {
  forget,
  loadRecords,
  markUnanchored,
  type StoredRecord,
  takeMissing,
} from './unanchored-records.js';

/** Forgets the records that are anchored, and announces again those that the log does not hold. */
@Controller()
export class FromAnchoring {
  private readonly announcedAgain: ReturnType<Metrics['counter']>;

  constructor(
    private readonly writes: WritePath<Db>,
    private readonly checker: ReceiptChecker,
    metrics: Metrics,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    this.announcedAgain = metrics.counter(
      'records_announced_again_total',
      'Proofs and keys that were announced again, because the log did not hold them',
      ['kind'],
    );
    // A rate misses the first step of a series that did not start at zero.
    for (const kind of Object.values(RecordKind)) this.announcedAgain.inc({ kind }, 0);
  }

  @Consumes(receiptCheckAnswered)
  async settle(answer: Received<typeof receiptCheckAnswered>): Promise<void> {
    const { asked_at, anchored, pending, missing } = answer.payload;
    let [forgotten, announced] = [0, new Array<StoredRecord>()];
    await this.writes.consume(answer, async ({ db, forTenant }) => {
      forgotten = await forget(db, anchored);
      await markUnanchored(db, [...pending, ...missing]);
      announced = await loadRecords(db, await takeMissing(db, missing, asked_at));
      // The real event, since whoever else listens has missed it too.
      for (const record of announced) forTenant(record.tenantId).emit(announcementOf(record));
    });
    for (const { id, kind, tenantId } of announced) {
      this.announcedAgain.inc({ kind });
      this.logger.warn({ id, kind, tenant_id: tenantId }, 'announced a record again');
    }
    this.checker.settled(forgotten + announced.length);
  }
}
