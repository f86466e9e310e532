import { type Caller, Calling, Resource, Route } from '@doorstep/service';
import { importQuery, type ImportQuery, TABLE_MEDIA_TYPES } from '@doorstep/tables';
import { Body, Get, Post, Query, type StreamableFile } from '@nestjs/common';
import { MemberExport } from './member-export.js';
import { MemberImport } from './member-import.js';
import { importReport, type ImportReport } from './schemas.js';

@Resource('loyalty/accounts', 'Loyalty accounts')
export class FilesController {
  constructor(
    private readonly imports: MemberImport,
    private readonly exports: MemberExport,
  ) {}

  @Post('import')
  @Route({
    allow: ['operator'],
    summary: 'Enrol members, with their balances, from a CSV or xlsx file',
    upload: TABLE_MEDIA_TYPES,
    answer: importReport,
  })
  import(
    @Calling() caller: Caller,
    @Body() file: Buffer | undefined,
    @Query({ schema: importQuery }) query: ImportQuery,
  ): Promise<ImportReport> {
    return this.imports.run(caller, file, query);
  }

  @Get('export')
  @Route({ allow: ['operator', 'auditor'], summary: 'Export every account', produces: 'text/csv' })
  export(@Calling() caller: Caller): Promise<StreamableFile> {
    return this.exports.run(caller);
  }
}
