import { receiptCheckAnswered, receiptCheckRequested } from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { lastAnchored } from '../checkpoints/checkpoint-store.js';
import { Database, type Db } from '../database.js';
import { indexesOf } from '../log/tree-store.js';
import { CatchUp } from './catch-up.js';
import { type RecordStatus, statusOf } from './domain/record-status.js';

/** Tells Proximity which of its records are anchored, and which never arrived. */
@Controller()
export class FromProximity {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly catchUp: CatchUp,
  ) {}

  @Consumes(receiptCheckRequested)
  async answer(request: Received<typeof receiptCheckRequested>): Promise<void> {
    const { asked_at, records } = request.payload;
    // Before the entries, since a rebuild may move those above what is anchored.
    const anchoredSize = (await lastAnchored(this.db))?.size ?? 0n;
    const hashes = new Set(records.flatMap(({ hash, key_hashes }) => [hash, ...key_hashes]));
    const indexes = await indexesOf(
      this.db,
      [...hashes].map((hex) => Buffer.from(hex, 'hex')),
    );
    const answer: Record<RecordStatus, string[]> = {
      anchored: [],
      pending: [],
      missing: [],
    };
    for (const record of records) answer[statusOf(record, indexes, anchoredSize)].push(record.id);
    if (answer.missing.length > 0 && !(await this.catchUp.isDone())) answer.missing = [];

    await this.writes.consume(request, ({ emit }) => {
      emit(receiptCheckAnswered.of({ asked_at, ...answer }, new Date()));
      return Promise.resolve();
    });
  }
}
