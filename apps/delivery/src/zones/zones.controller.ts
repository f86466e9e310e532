import { handle } from '@doorstep/kernel';
import {
  type Caller,
  Calling,
  HandleParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Put, Query } from '@nestjs/common';
import { Quotes } from './quotes.js';
import {
  type NewPause,
  newPause,
  type NewZones,
  newZones,
  type QuoteRequest,
  quoteRequest,
  type QuoteView,
  quoteView,
  type Resumption,
  resumption,
  type ZonesView,
  zonesView,
} from './schemas.js';
import { Zones } from './zones.js';

const TAG = 'Zones and quotes';
const answer = zonesView;

@Resource('delivery-zones', TAG)
export class ZonesController {
  constructor(private readonly zones: Zones) {}

  @Get()
  @Route({
    allow: ['operator', 'auditor', 'partner'],
    summary: "List the restaurants' zones",
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: pageQuery(handle) }) page: PageRequest,
  ): Promise<Page<ZonesView>> {
    return this.zones.list(caller, page);
  }

  @Get(':location_id')
  @Route({
    allow: ['operator', 'auditor', 'partner', 'location'],
    summary: "Read a restaurant's zones",
    answer,
  })
  read(@Calling() caller: Caller, @HandleParam('location_id') id: string): Promise<ZonesView> {
    return this.zones.read(caller, id);
  }

  @Put(':location_id')
  @Route({ allow: ['operator'], summary: "Set a restaurant's zones", answer })
  set(
    @Calling() caller: Caller,
    @HandleParam('location_id') id: string,
    @Body({ schema: newZones }) body: NewZones,
  ): Promise<ZonesView> {
    return this.zones.set(caller, id, body);
  }

  @Post(':location_id/pause')
  @Route({ allow: ['operator', 'location'], summary: 'Stop quoting for one zone, or all', answer })
  pause(
    @Calling() caller: Caller,
    @HandleParam('location_id') id: string,
    @Body({ schema: newPause }) body: NewPause,
  ): Promise<ZonesView> {
    return this.zones.pause(caller, id, body);
  }

  @Post(':location_id/resume')
  @Route({ allow: ['operator', 'location'], summary: 'Quote again for one zone, or all', answer })
  resume(
    @Calling() caller: Caller,
    @HandleParam('location_id') id: string,
    @Body({ schema: resumption }) body: Resumption,
  ): Promise<ZonesView> {
    return this.zones.resume(caller, id, body);
  }
}

@Resource('delivery-quotes', TAG)
export class QuotesController {
  constructor(private readonly quotes: Quotes) {}

  @Post()
  @Route({
    allow: ['operator', 'partner'],
    summary: 'Get the restaurant, fee and promised time for a destination',
    status: 201,
    answer: quoteView,
  })
  create(
    @Calling() caller: Caller,
    @Body({ schema: quoteRequest }) body: QuoteRequest,
  ): Promise<QuoteView> {
    return this.quotes.create(caller, body);
  }
}
