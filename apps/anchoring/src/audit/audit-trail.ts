import { found } from '@doorstep/kernel';
import { type AuditReceipt, type AuditRecord, auditRecord, hashRecord } from '@doorstep/receipt';
import { type Page, toPage } from '@doorstep/service';
import { streamCsv } from '@doorstep/tables';
import { Injectable } from '@nestjs/common';
import { Database } from '../database.js';
import { LogReader } from '../log/log-reader.js';
import type { AuditQuery, ExportQuery } from './schemas.js';

const EXPORT_ROWS = 1000;
const COLUMNS = ['id', 'occurred_at', 'event_type', 'rule', 'source', 'correlation_id'] as const;

const read = (row: { record: string }): AuditRecord => auditRecord.parse(JSON.parse(row.record));

@Injectable()
export class AuditTrail {
  constructor(
    private readonly db: Database,
    private readonly log: LogReader,
  ) {}

  /** In the order in which the changes were recorded, which is that of their ids. */
  async search(tenantId: string, query: AuditQuery): Promise<Page<AuditRecord>> {
    const rows = await this.find(tenantId, { ...query, limit: query.limit + 1 });
    return toPage(rows, query.limit, { view: (record) => record, position: ({ id }) => id });
  }

  async read(tenantId: string, id: string): Promise<AuditRecord> {
    const row = await this.db.auditEntry.findUnique({ where: { tenantId_id: { tenantId, id } } });
    return read(found(row, 'audit.not_found'));
  }

  /** Null until the entry is anchored. */
  async receipt(tenantId: string, id: string): Promise<AuditReceipt | null> {
    const record = await this.read(tenantId, id);
    const logged = await this.log.inclusion(tenantId, [Buffer.from(hashRecord(record))]);
    if (logged.status === 'pending') return null;
    return { version: 1, record, tlog_proof: logged.tlog_proofs.join(''), anchor: logged.anchor };
  }

  async *export(tenantId: string, query: ExportQuery): AsyncGenerator<string> {
    const batches = this.batches(tenantId, query);
    if (query.format === 'csv') {
      const header = [...COLUMNS, 'actor_role', 'actor_id', 'subjects', 'details'];
      yield* streamCsv(header, asRows(batches));
    } else {
      for await (const batch of batches)
        yield batch.map((each) => `${JSON.stringify(each)}\n`).join('');
    }
  }

  private async *batches(tenantId: string, query: ExportQuery): AsyncGenerator<AuditRecord[]> {
    let cursor: string | undefined;
    do {
      const batch = await this.find(tenantId, {
        ...query,
        order: 'oldest',
        cursor,
        limit: EXPORT_ROWS,
      });
      if (batch.length > 0) yield batch;
      cursor = batch[EXPORT_ROWS - 1]?.id;
    } while (cursor);
  }

  private async find(tenantId: string, query: AuditQuery): Promise<AuditRecord[]> {
    const ids = [query.subject_id, query.order_id, query.recipient_id].filter(
      (id) => id !== undefined,
    );
    const isOldestFirst = query.order === 'oldest';
    const rows = await this.db.auditEntry.findMany({
      where: {
        tenantId,
        id: isOldestFirst ? { gt: query.cursor } : { lt: query.cursor },
        eventType: query.event_type,
        correlationId: query.correlation_id,
        occurredAt: { gte: query.from, lt: query.to },
        ...(ids.length > 0 && { subjectIds: { hasEvery: ids } }),
      },
      select: { record: true },
      orderBy: { id: isOldestFirst ? 'asc' : 'desc' },
      take: query.limit,
    });
    return rows.map(read);
  }
}

async function* asRows(batches: AsyncIterable<AuditRecord[]>): AsyncGenerator<string[][]> {
  for await (const batch of batches) {
    yield batch.map((record) => [
      ...COLUMNS.map((column) => record[column]),
      record.actor.role,
      record.actor.id,
      JSON.stringify(record.subjects),
      JSON.stringify(record.details),
    ]);
  }
}
