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
import { Body, Delete, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { ApiKeys } from './api-keys.js';
import {
  type ApiKeyView,
  apiKeyView,
  type IssuedApiKey,
  issuedApiKey,
  type NewApiKey,
  newApiKey,
} from './schemas.js';

@Resource('api-keys', 'Tenants and keys')
export class ApiKeysController {
  constructor(private readonly keys: ApiKeys) {}

  @Post()
  @Route({
    allow: ['admin', 'operator'],
    summary: 'Issue a key',
    status: 201,
    answer: issuedApiKey,
  })
  issue(
    @Calling() caller: Caller,
    @Body({ schema: newApiKey }) request: NewApiKey,
  ): Promise<IssuedApiKey> {
    return this.keys.issue(caller, request);
  }

  @Get()
  @Route({
    allow: ['admin', 'operator', 'auditor'],
    summary: 'List keys, without the keys themselves',
    answer: pageOf(apiKeyView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: pageQuery(z.guid()) }) page: PageRequest,
  ): Promise<Page<ApiKeyView>> {
    return this.keys.list(caller, page);
  }

  @Delete(':id')
  @Route({ allow: ['admin', 'operator'], summary: 'Revoke a key', answer: apiKeyView })
  revoke(@Calling() caller: Caller, @IdParam() id: string): Promise<ApiKeyView> {
    return this.keys.revoke(caller, id);
  }
}
