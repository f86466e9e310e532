import { type Caller, Calling, Route } from '@doorstep/service';
import { Controller, Get, Header, Param, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Pages } from '../pages/pages.js';
import { Services } from '../routing/services.js';
import { callerOf, LinkHolders } from './link-holders.js';

@Controller('track')
@ApiTags('Tracking')
export class TrackController {
  constructor(
    private readonly holders: LinkHolders,
    private readonly services: Services,
    private readonly pages: Pages,
  ) {}

  @Get(':token')
  @Header('cache-control', 'no-store')
  @Header('referrer-policy', 'no-referrer')
  @Header('x-robots-tag', 'noindex')
  @Header('vary', 'accept')
  @Route({
    allow: 'anyone',
    summary: "A customer's link: their page, or for a program what /api/v1/tracking answers",
    produces: ['text/html', 'application/json'],
  })
  async track(
    @Calling() { correlationId }: Caller,
    @Param('token') token: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<unknown> {
    if (reply.request.headers.accept?.includes('text/html'))
      return this.pages.render('track', reply);
    const customer = callerOf(await this.holders.identify(token, correlationId), correlationId);
    return this.services.read('delivery', customer, '/api/v1/tracking');
  }
}
