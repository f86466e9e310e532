import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  type Person,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Delete, Get, Post, Put, Query } from '@nestjs/common';
import { z } from 'zod';
import { Erasures } from './erasures.js';
import { LegalHolds } from './legal-holds.js';
import { RetentionPolicies } from './retention.js';
import * as wire from './schemas.js';

const allow = ['operator'] as const;
const readers = ['operator', 'auditor'] as const;
const paging = { schema: pageQuery(z.guid()) };

@Resource('privacy', 'Personal data')
export class PersonalDataController {
  constructor(
    private readonly erasures: Erasures,
    private readonly holds: LegalHolds,
    private readonly retention: RetentionPolicies,
  ) {}

  @Post('exports')
  @Route({ allow, summary: 'Export all that is kept about a person', answer: wire.exported })
  export(
    @Calling() caller: Caller,
    @Body({ schema: wire.someone }) who: Person,
  ): Promise<wire.Exported> {
    return this.erasures.export(caller, who);
  }

  @Post('erasures')
  @Route({
    allow,
    summary: 'Have a person erased from every service',
    status: 202,
    answer: wire.erasureView,
  })
  erase(
    @Calling() caller: Caller,
    @Body({ schema: wire.someone }) who: Person,
  ): Promise<wire.ErasureView> {
    return this.erasures.request(caller, who);
  }

  @Get('erasures')
  @Route({
    allow: readers,
    summary: 'List erasures, newest first',
    answer: pageOf(wire.erasureView),
  })
  listErasures(
    @Calling() caller: Caller,
    @Query(paging) page: PageRequest,
  ): Promise<Page<wire.ErasureView>> {
    return this.erasures.list(caller, page);
  }

  @Get('erasures/:id')
  @Route({ allow: readers, summary: 'See how an erasure stands', answer: wire.erasureView })
  readErasure(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.ErasureView> {
    return this.erasures.read(caller, id);
  }

  @Post('holds')
  @Route({ allow, summary: 'Place a legal hold', status: 201, answer: wire.holdView })
  placeHold(
    @Calling() caller: Caller,
    @Body({ schema: wire.newHold }) terms: wire.NewHold,
  ): Promise<wire.HoldView> {
    return this.holds.place(caller, terms);
  }

  @Get('holds')
  @Route({
    allow: readers,
    summary: 'List the legal holds in force',
    answer: pageOf(wire.holdView),
  })
  listHolds(
    @Calling() caller: Caller,
    @Query(paging) page: PageRequest,
  ): Promise<Page<wire.HoldView>> {
    return this.holds.list(caller, page);
  }

  @Delete('holds/:id')
  @Route({ allow, summary: 'Release a legal hold', answer: wire.holdView })
  releaseHold(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.HoldView> {
    return this.holds.release(caller, id).finally(() => this.erasures.wake());
  }

  @Get('retention')
  @Route({ allow: readers, summary: 'Read how long personal data is kept', answer: wire.retention })
  readRetention(@Calling() caller: Caller): Promise<wire.Retention> {
    return this.retention.read(caller);
  }

  @Put('retention')
  @Route({ allow, summary: 'Set how long personal data is kept', answer: wire.retention })
  setRetention(
    @Calling() caller: Caller,
    @Body({ schema: wire.retention }) terms: wire.Retention,
  ): Promise<wire.Retention> {
    return this.retention.set(caller, terms);
  }

  @Post('purge')
  @Route({ allow, summary: "Run today's purge now", answer: wire.purged })
  purge(@Calling() caller: Caller): Promise<{ purged: number }> {
    return this.retention.purge(caller);
  }
}
