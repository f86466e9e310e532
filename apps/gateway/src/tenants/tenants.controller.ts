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
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import {
  type CreatedTenant,
  createdTenant,
  type NewTenant,
  newTenant,
  type TenantChanges,
  tenantChanges,
  type TenantView,
  tenantView,
} from './schemas.js';
import { Tenants } from './tenants.js';

@Resource('tenants', 'Tenants and keys')
export class TenantsController {
  constructor(private readonly tenants: Tenants) {}

  @Post()
  @Route({ allow: ['admin'], summary: 'Create a tenant', status: 201, answer: createdTenant })
  create(
    @Calling() caller: Caller,
    @Body({ schema: newTenant }) request: NewTenant,
  ): Promise<CreatedTenant> {
    return this.tenants.create(caller, request);
  }

  @Get()
  @Route({
    allow: ['admin', 'operator', 'auditor'],
    summary: 'List the tenants that the key can see',
    answer: pageOf(tenantView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: pageQuery(z.guid()) }) page: PageRequest,
  ): Promise<Page<TenantView>> {
    return this.tenants.list(caller, page);
  }

  @Get(':id')
  @Route({ allow: ['admin', 'operator', 'auditor'], summary: 'Read a tenant', answer: tenantView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<TenantView> {
    return this.tenants.read(caller, id);
  }

  @Patch(':id')
  @Route({
    allow: ['admin', 'operator'],
    summary: "Change a tenant's name, time zone, country or order numbers",
    answer: tenantView,
  })
  update(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: tenantChanges }) changes: TenantChanges,
  ): Promise<TenantView> {
    return this.tenants.update(caller, id, changes);
  }
}
