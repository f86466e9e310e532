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
import { READERS, WRITERS as allow } from '../fields.js';
import { Consents } from './consents.js';
import {
  type ConsentTerms,
  consentTerms,
  type ConsentView,
  consentView as answer,
  versionQuery,
} from './schemas.js';

@Resource('recipients/:id/consents', 'Recipients')
export class ConsentsController {
  constructor(private readonly consents: Consents) {}

  @Post()
  @Route({ allow, summary: 'Grant a consent', status: 201, answer })
  grant(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @Body({ schema: consentTerms }) terms: ConsentTerms,
  ): Promise<ConsentView> {
    return this.consents.grant(caller, recipientId, terms);
  }

  @Get()
  @Route({
    allow: READERS,
    summary: "List a recipient's consents, newest first",
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @Query({ schema: pageQuery(z.guid()) }) query: PageRequest,
  ): Promise<Page<ConsentView>> {
    return this.consents.list(caller, recipientId, query);
  }

  @Get(':consent_id')
  @Route({ allow: READERS, summary: 'Read a consent', answer })
  read(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @IdParam('consent_id') id: string,
  ): Promise<ConsentView> {
    return this.consents.read(caller, { recipientId, id });
  }

  @Post(':consent_id/versions')
  @Route({
    allow,
    summary: 'Replace the terms of a consent with a new version',
    status: 201,
    answer,
  })
  revise(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @IdParam('consent_id') id: string,
    @Body({ schema: consentTerms }) terms: ConsentTerms,
  ): Promise<ConsentView> {
    return this.consents.revise(caller, { recipientId, id }, terms);
  }

  @Get(':consent_id/versions')
  @Route({
    allow: READERS,
    summary: "List a consent's versions, newest first",
    answer: pageOf(answer),
  })
  versions(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @IdParam('consent_id') id: string,
    @Query({ schema: versionQuery }) query: PageRequest<number>,
  ): Promise<Page<ConsentView>> {
    return this.consents.versions(caller, { recipientId, id }, query);
  }

  @Post(':consent_id/revoke')
  @Route({ allow, summary: 'Revoke a consent, and stop the legs that rest on it', answer })
  revoke(
    @Calling() caller: Caller,
    @IdParam() recipientId: string,
    @IdParam('consent_id') id: string,
  ): Promise<ConsentView> {
    return this.consents.revoke(caller, { recipientId, id });
  }
}
