import type { Place } from '@doorstep/dispatch';
import { bodyOf, formOf, MEDIA_TYPES, writeAnswer } from '@doorstep/jdispatch';
import {
  type Caller,
  Calling,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Param, Post, Put, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { place } from '../runs/schemas.js';
import { AddressBook } from './address-book.js';
import { type CustomerView, customerView } from './schemas.js';
import { Documents } from './documents.js';
import { branchId, customerId } from './entries.js';

const allow = ['operator', 'partner'] as const;
const types = Object.values(MEDIA_TYPES);

@Resource('', 'jDispatch')
export class JDispatchController {
  constructor(
    private readonly documents: Documents,
    private readonly book: AddressBook,
  ) {}

  @Post('jdispatch')
  @Route({
    allow,
    summary: "Load a jDispatch document. The key goes in its header's apiKey.",
    upload: types,
    produces: types,
    refusesInKind: true,
  })
  async take(@Calling() caller: Caller, @Res() reply: FastifyReply): Promise<void> {
    const sent = bodyOf(reply.request);
    const { status, contentType, body } = writeAnswer(
      formOf(sent),
      await this.documents.take(caller, sent),
    );
    await reply.status(status).type(contentType).send(body);
  }

  @Get('address-book/:branch')
  @Route({
    allow: [...allow, 'auditor'],
    summary: "List a branch's customers",
    answer: pageOf(customerView),
  })
  list(
    @Calling() caller: Caller,
    @Param('branch', { schema: branchId }) branch: string,
    @Query({ schema: pageQuery(customerId) }) page: PageRequest,
  ): Promise<Page<CustomerView>> {
    return this.book.list(caller, branch, page);
  }

  @Put('address-book/:branch/:id/coordinates')
  @Route({
    allow,
    summary: "Place a customer's door, for the deliveries to come",
    answer: customerView,
  })
  locate(
    @Calling() caller: Caller,
    @Param('branch', { schema: branchId }) branch: string,
    @Param('id', { schema: customerId }) id: string,
    @Body({ schema: place }) body: Place,
  ): Promise<CustomerView> {
    return this.book.locate(caller, { branchId: branch, id }, body);
  }
}
