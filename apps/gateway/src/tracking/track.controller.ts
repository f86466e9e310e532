import { type Caller, Calling, Route } from '@doorstep/service';
import { Controller, Get, Header, Param } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Services } from '../routing/services.js';
import { callerOf, LinkHolders } from './link-holders.js';

@Controller('track')
@ApiTags('Tracking')
export class TrackController {
  constructor(
    private readonly holders: LinkHolders,
    private readonly services: Services,
  ) {}

  @Get(':token')
  @Header('cache-control', 'no-store')
  @Header('referrer-policy', 'no-referrer')
  @Header('x-robots-tag', 'noindex')
  @Route({ allow: 'anyone', summary: "A customer's link, which answers as /api/v1/tracking does" })
  async track(
    @Calling() { correlationId }: Caller,
    @Param('token') token: string,
  ): Promise<unknown> {
    const customer = callerOf(await this.holders.identify(token, correlationId), correlationId);
    return this.services.read('delivery', customer, '/api/v1/tracking');
  }
}
