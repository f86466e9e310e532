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
import { Body, Delete, Get, Patch, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Endpoints } from './endpoints.js';
import { Feed } from './feed.js';
import { Messages } from './messages.js';
import * as wire from './schemas.js';

const allow = ['operator'] as const;
const readers = ['operator', 'auditor'] as const;
const TAG = 'Webhooks and the feed';

@Resource('webhook-endpoints', TAG)
export class WebhooksController {
  constructor(
    private readonly endpoints: Endpoints,
    private readonly messages: Messages,
  ) {}

  @Post()
  @Route({
    allow,
    summary: 'Have events posted to a URL',
    status: 201,
    answer: wire.endpointWithSecret,
  })
  create(
    @Calling() caller: Caller,
    @Body({ schema: wire.newEndpoint }) body: wire.NewEndpoint,
  ): Promise<wire.EndpointWithSecret> {
    return this.endpoints.create(caller, body);
  }

  @Get()
  @Route({ allow: readers, summary: 'List webhook endpoints', answer: pageOf(wire.endpointView) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: pageQuery(z.guid()) }) page: PageRequest,
  ): Promise<Page<wire.EndpointView>> {
    return this.endpoints.list(caller, page);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read a webhook endpoint', answer: wire.endpointView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.EndpointView> {
    return this.endpoints.read(caller, id);
  }

  @Patch(':id')
  @Route({ allow, summary: 'Change, disable or enable an endpoint', answer: wire.endpointView })
  update(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.endpointChanges }) body: wire.EndpointChanges,
  ): Promise<wire.EndpointView> {
    return this.endpoints.update(caller, id, body);
  }

  @Delete(':id')
  @Route({ allow, summary: 'Delete an endpoint and its messages', answer: wire.endpointView })
  remove(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.EndpointView> {
    return this.endpoints.remove(caller, id);
  }

  @Post(':id/rotate-secret')
  @Route({ allow, summary: 'Sign with a new secret', answer: wire.endpointWithSecret })
  rotateSecret(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.rotation }) body: { overlap_seconds: number },
  ): Promise<wire.EndpointWithSecret> {
    return this.endpoints.rotateSecret(caller, id, body.overlap_seconds);
  }

  @Get(':id/messages')
  @Route({
    allow: readers,
    summary: 'List messages with their attempts, newest first',
    answer: pageOf(wire.messageView),
  })
  listMessages(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: wire.messageQuery }) query: wire.MessageQuery,
  ): Promise<Page<wire.MessageView>> {
    return this.messages.list(caller, id, query);
  }

  @Post(':id/messages/:message_id/replay')
  @Route({ allow, summary: 'Post one message again, now', answer: wire.messageView })
  replay(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @IdParam('message_id') messageId: string,
  ): Promise<wire.MessageView> {
    return this.messages.replay(caller, id, messageId);
  }

  @Post(':id/replay')
  @Route({ allow, summary: 'Post the failed messages again', answer: wire.replayCount })
  replayFailed(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.failedSince }) body: { since?: Date | null },
  ): Promise<{ replayed: number }> {
    return this.messages.replayFailed(caller, id, body.since ?? undefined);
  }
}

@Resource('events', TAG)
export class FeedController {
  constructor(private readonly feed: Feed) {}

  @Get()
  @Route({
    allow: [...readers, 'partner'],
    summary: "Poll the last week's events, oldest first",
    answer: wire.feedPage,
  })
  read(
    @Calling() caller: Caller,
    @Query({ schema: wire.feedQuery }) query: wire.FeedQuery,
  ): Promise<wire.FeedPage> {
    return this.feed.read(caller, query);
  }
}
