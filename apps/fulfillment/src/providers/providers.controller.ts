import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Patch, Post, Put, Query } from '@nestjs/common';
import { Providers } from './providers.js';
import {
  launchTerms,
  type NewProvider,
  newProvider,
  profile,
  type ProfileTerms,
  type ProviderChanges,
  providerChanges,
  type ProviderQuery,
  providerQuery,
  type ProviderView,
  providerView as answer,
  type ProviderWithSecrets,
  providerWithSecrets,
  type Rotation,
  rotation,
} from './schemas.js';

const allow = ['operator'] as const;

@Resource('providers', 'Providers')
export class ProvidersController {
  constructor(private readonly providers: Providers) {}

  @Post()
  @Route({ allow, summary: 'Register a provider', status: 201, answer: providerWithSecrets })
  register(
    @Calling() caller: Caller,
    @Body({ schema: newProvider }) terms: NewProvider,
  ): Promise<ProviderWithSecrets> {
    return this.providers.register(caller, terms);
  }

  @Get()
  @Route({
    allow: ['operator', 'auditor'],
    summary: 'List providers, newest first',
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: providerQuery }) query: ProviderQuery,
  ): Promise<Page<ProviderView>> {
    return this.providers.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: ['operator', 'auditor', 'provider'], summary: 'Read a provider', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ProviderView> {
    return this.providers.read(caller, id);
  }

  @Patch(':id')
  @Route({
    allow,
    summary: 'Change how a provider is reached. New URLs or event names undo its certification.',
    answer,
  })
  amend(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: providerChanges }) changes: ProviderChanges,
  ): Promise<ProviderView> {
    return this.providers.amend(caller, id, changes);
  }

  @Put(':id/profile')
  @Route({ allow, summary: 'Say where, when and what a provider serves', answer })
  describe(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: profile }) terms: ProfileTerms,
  ): Promise<ProviderView> {
    return this.providers.describe(caller, id, terms);
  }

  @Post(':id/launch')
  @Route({ allow, summary: 'Launch or resume a certified provider, or change its cap', answer })
  launch(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: launchTerms }) body: { daily_cap: number },
  ): Promise<ProviderView> {
    return this.providers.launch(caller, id, body.daily_cap);
  }

  @Post(':id/suspend')
  @Route({ allow, summary: 'Give a provider no more legs. It finishes those that it has.', answer })
  suspend(@Calling() caller: Caller, @IdParam() id: string): Promise<ProviderView> {
    return this.providers.suspend(caller, id);
  }

  @Post(':id/keys')
  @Route({
    allow,
    summary: 'Rotate a key, with an overlap',
    status: 201,
    answer: providerWithSecrets,
  })
  rotateKey(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: rotation }) body: Rotation,
  ): Promise<ProviderWithSecrets> {
    return this.providers.rotateKey(caller, id, body);
  }
}
