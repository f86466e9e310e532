import { Readable } from 'node:stream';
import { type Caller, Calling, type Page, pageOf, Resource, Route } from '@doorstep/service';
import { CSV_MEDIA_TYPE } from '@doorstep/tables';
import { Get, Query, StreamableFile } from '@nestjs/common';
import { Figures } from './figures.js';
import * as wire from './schemas.js';

const allow = ['operator', 'auditor', 'partner'] as const;

@Resource('figures', 'Figures')
export class FiguresController {
  constructor(private readonly figures: Figures) {}

  @Get()
  @Route({
    allow,
    summary: 'Read times and efficiency by driver, customer, branch or day',
    answer: pageOf(wire.figureView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.figureQuery }) query: wire.FigureQuery,
  ): Promise<Page<wire.FigureView>> {
    return this.figures.list(caller, query);
  }

  @Get('extract')
  @Route({ allow, summary: 'Download trips or their figures as CSV', produces: 'text/csv' })
  extract(
    @Calling() caller: Caller,
    @Query({ schema: wire.extractQuery }) query: wire.ExtractQuery,
  ): StreamableFile {
    return new StreamableFile(
      Readable.from(this.figures.extract(caller, query), { objectMode: false }),
      {
        type: CSV_MEDIA_TYPE,
        disposition: 'attachment; filename="deliveries.csv"',
      },
    );
  }
}
