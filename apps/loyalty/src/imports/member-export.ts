import { Readable } from 'node:stream';
import type { Caller } from '@doorstep/service';
import { CSV_MEDIA_TYPE, type CsvValue, streamCsv } from '@doorstep/tables';
import { Injectable, StreamableFile } from '@nestjs/common';
import { summaryOf } from '../accounts/views.js';
import { Database } from '../database.js';
import type { Program } from '../program/domain/program.js';
import { loadPrograms } from '../program/program-store.js';

const COLUMNS = [
  'customer_id',
  'name',
  'email',
  'status',
  'balance',
  'debt',
  'lifetime_points',
  'tier',
  'enrolled_at',
] as const;

const ROWS_AT_ONCE = 1000;

/** Every account, in a file that the import reads back. */
@Injectable()
export class MemberExport {
  constructor(private readonly db: Database) {}

  async run({ tenantId }: Caller): Promise<StreamableFile> {
    const { current } = await loadPrograms(this.db, tenantId);
    const text = streamCsv(COLUMNS, this.batches(tenantId, current));
    return new StreamableFile(Readable.from(text, { objectMode: false }), {
      type: CSV_MEDIA_TYPE,
      disposition: 'attachment; filename="loyalty-members.csv"',
    });
  }

  private async *batches(tenantId: string, program: Program): AsyncGenerator<CsvValue[][]> {
    let last: string | undefined;
    do {
      const rows = await this.db.account.findMany({
        where: { tenantId, id: { gt: last } },
        include: { member: true },
        orderBy: { id: 'asc' },
        take: ROWS_AT_ONCE,
      });
      const summaries = rows.map((row) => summaryOf(row, program));
      yield summaries.map((summary) => COLUMNS.map((column) => summary[column]));
      last = rows[ROWS_AT_ONCE - 1]?.id;
    } while (last !== undefined);
  }
}
