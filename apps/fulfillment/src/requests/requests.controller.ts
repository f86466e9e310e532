import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { READERS, WRITERS } from '../fields.js';
import { Requests } from './requests.js';
import {
  legQuery,
  type LegQuery,
  type NewRequest,
  newRequest,
  requestQuery,
  type RequestQuery,
} from './schemas.js';
import {
  type LegView,
  legView,
  type ProviderLegView,
  providerLegView,
  requestView,
  type RequestView,
} from './views.js';

@Resource('', 'Fulfillment')
export class RequestsController {
  constructor(private readonly requests: Requests) {}

  @Post('fulfillment-requests')
  @Route({
    allow: WRITERS,
    summary: 'Have an order with one or more legs fulfilled',
    status: 201,
    answer: requestView,
  })
  create(
    @Calling() caller: Caller,
    @Body({ schema: newRequest }) terms: NewRequest,
  ): Promise<RequestView> {
    return this.requests.create(caller, terms);
  }

  @Get('fulfillment-requests')
  @Route({
    allow: READERS,
    summary: 'List fulfillment requests, newest first',
    answer: pageOf(requestView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: requestQuery }) query: RequestQuery,
  ): Promise<Page<RequestView>> {
    return this.requests.list(caller, query);
  }

  @Get('fulfillment-requests/:id')
  @Route({ allow: READERS, summary: 'Read a fulfillment request', answer: requestView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<RequestView> {
    return this.requests.read(caller, id);
  }

  @Post('fulfillment-requests/:id/cancel')
  @Route({ allow: WRITERS, summary: 'Cancel every leg that has not ended', answer: requestView })
  cancel(@Calling() caller: Caller, @IdParam() id: string): Promise<RequestView> {
    return this.requests.cancel(caller, id);
  }

  @Get('fulfillment-legs')
  @Route({ allow: READERS, summary: 'List legs, newest first', answer: pageOf(legView) })
  listLegs(
    @Calling() caller: Caller,
    @Query({ schema: legQuery }) query: LegQuery,
  ): Promise<Page<LegView>> {
    return this.requests.listLegs(caller, query);
  }

  @Get('fulfillment-legs/:id')
  @Route({ allow: READERS, summary: 'Read a leg', answer: legView })
  readLeg(@Calling() caller: Caller, @IdParam() id: string): Promise<LegView> {
    return this.requests.readLeg(caller, id);
  }

  @Post('fulfillment-legs/:id/cancel')
  @Route({ allow: WRITERS, summary: 'Cancel one leg', answer: legView })
  cancelLeg(@Calling() caller: Caller, @IdParam() id: string): Promise<LegView> {
    return this.requests.cancelLeg(caller, id);
  }

  @Get('providers/:id/legs')
  @Route({
    allow: ['operator', 'auditor', 'provider'],
    summary: "List a provider's legs as it may see them, newest first",
    answer: pageOf(providerLegView),
  })
  legsOfProvider(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: legQuery.pick({ limit: true, cursor: true, status: true }) }) query: LegQuery,
  ): Promise<Page<ProviderLegView>> {
    return this.requests.legsOfProvider(caller, id, query);
  }
}
