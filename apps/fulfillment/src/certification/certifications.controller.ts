import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Certifications } from './certifications.js';
import { type Report, report as answer } from './schemas.js';

const terms = z.object({
  wait_seconds: z.int().min(1).max(30).default(15).describe('How long to wait for each callback'),
});
const readers = ['operator', 'auditor', 'provider'] as const;

@Resource('providers/:id/certifications', 'Providers')
export class CertificationsController {
  constructor(private readonly certifications: Certifications) {}

  @Post()
  @Route({
    allow: ['operator', 'provider'],
    summary: "Run the harness against the provider's sandbox",
    status: 202,
    answer,
  })
  start(
    @Calling() caller: Caller,
    @IdParam() providerId: string,
    @Body({ schema: terms }) body: { wait_seconds: number },
  ): Promise<Report> {
    return this.certifications.start(caller, providerId, body.wait_seconds);
  }

  @Get()
  @Route({
    allow: readers,
    summary: 'List certification reports, newest first',
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @IdParam() providerId: string,
    @Query({ schema: pageQuery(z.guid()) }) query: PageRequest,
  ): Promise<Page<Report>> {
    return this.certifications.list(caller, providerId, query);
  }

  @Get(':certification_id')
  @Route({ allow: readers, summary: 'Read a certification report', answer })
  read(
    @Calling() caller: Caller,
    @IdParam() providerId: string,
    @IdParam('certification_id') id: string,
  ): Promise<Report> {
    return this.certifications.read(caller, providerId, id);
  }
}
