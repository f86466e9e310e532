import { Readable } from 'node:stream';
import { type AuditReceipt, auditReceipt, type AuditRecord } from '@doorstep/receipt';
import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { CSV_MEDIA_TYPE } from '@doorstep/tables';
import { Get, Query, Res, StreamableFile } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { AuditTrail } from './audit-trail.js';
import {
  auditEntry,
  type AuditQuery,
  auditQuery,
  type ExportQuery,
  exportQuery,
} from './schemas.js';

const allow = ['operator', 'auditor'] as const;
const pending = z.object({ id: z.guid(), status: z.literal('pending') });

@Resource('audit', 'The audit trail')
export class AuditController {
  constructor(private readonly trail: AuditTrail) {}

  @Get()
  @Route({ allow, summary: 'Search the audit trail', answer: pageOf(auditEntry) })
  search(
    @Calling() caller: Caller,
    @Query({ schema: auditQuery }) query: AuditQuery,
  ): Promise<Page<AuditRecord>> {
    return this.trail.search(caller.tenantId, query);
  }

  @Get('export')
  @Route({
    allow,
    summary: 'Export all that a search finds',
    produces: ['text/csv', 'application/x-ndjson'],
  })
  export(
    @Calling() caller: Caller,
    @Query({ schema: exportQuery }) query: ExportQuery,
  ): StreamableFile {
    return new StreamableFile(Readable.from(this.trail.export(caller.tenantId, query)), {
      type: query.format === 'csv' ? CSV_MEDIA_TYPE : 'application/x-ndjson',
      disposition: `attachment; filename="audit.${query.format}"`,
    });
  }

  @Get(':id')
  @Route({ allow, summary: "Read the entry of an event's id", answer: auditEntry })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<AuditRecord> {
    return this.trail.read(caller.tenantId, id);
  }

  @Get(':id/receipt')
  @Route({ allow, summary: "Fetch an entry's receipt", answer: auditReceipt })
  @ApiResponse({ status: 202, description: 'Not anchored yet', standardSchema: pending })
  async receipt(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<AuditReceipt | z.output<typeof pending>> {
    const ready = await this.trail.receipt(caller.tenantId, id);
    if (!ready) reply.status(202).header('retry-after', 1);
    return ready ?? { id, status: 'pending' };
  }
}
