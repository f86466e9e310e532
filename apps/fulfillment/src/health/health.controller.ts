import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Get, Query } from '@nestjs/common';
import { type HealthQuery, healthQuery, type HealthView, healthView, period } from './schemas.js';
import { ProviderHealth } from './provider-health.js';

@Resource('', 'Providers')
export class ProviderHealthController {
  constructor(private readonly health: ProviderHealth) {}

  @Get('provider-health')
  @Route({
    allow: ['operator', 'auditor'],
    summary: "Compare providers' health",
    answer: pageOf(healthView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: healthQuery }) query: HealthQuery,
  ): Promise<Page<HealthView>> {
    return this.health.list(caller, query);
  }

  @Get('providers/:id/health')
  @Route({
    allow: ['operator', 'auditor', 'provider'],
    summary: "Read a provider's health",
    answer: healthView,
  })
  read(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: period }) query: { hours: number },
  ): Promise<HealthView | undefined> {
    return this.health.read(caller, id, query.hours);
  }
}
