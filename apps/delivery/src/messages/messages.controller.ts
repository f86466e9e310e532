import {
  type Caller,
  Calling,
  EVENT_STREAM,
  InvalidFields,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Messages } from './messages.js';
import * as wire from './schemas.js';
import { MessageStreams } from './streams.js';

const allow = ['operator', 'driver'] as const;

@Resource('messages', 'Messages')
export class MessagesController {
  constructor(
    private readonly messages: Messages,
    private readonly streams: MessageStreams,
  ) {}

  @Post()
  @Route({
    allow,
    summary: 'Write to a driver, or as a driver to the dispatcher',
    status: 201,
    answer: wire.messageView,
  })
  send(
    @Calling() caller: Caller,
    @Body({ schema: wire.newMessage }) body: wire.NewMessage,
  ): Promise<wire.MessageView> {
    return this.messages.send(caller, body);
  }

  @Get()
  @Route({
    allow: [...allow, 'auditor'],
    summary: 'List messages and notices, newest first',
    answer: pageOf(wire.messageView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.messageQuery }) query: wire.MessageQuery,
  ): Promise<Page<wire.MessageView>> {
    return this.messages.list(caller, query);
  }

  @Post('read')
  @Route({
    allow,
    summary: 'Mark messages as read, so that they stop waiting',
    answer: wire.readCount,
  })
  markRead(
    @Calling() caller: Caller,
    @Body({ schema: wire.reading }) body: { ids: string[] },
  ): Promise<{ read: number }> {
    return this.messages.markRead(caller, body.ids);
  }

  @Get('stream')
  @Route({ allow, summary: 'Follow messages as server-sent events', produces: EVENT_STREAM })
  @ApiHeader({ name: 'Last-Event-ID', required: false, schema: { type: 'string' } })
  stream(
    @Calling() caller: Caller,
    @Query({ schema: wire.streamQuery }) query: wire.StreamQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const last = reply.request.headers['last-event-id'];
    const after = wire.position.optional().safeParse(last === '' ? undefined : last);
    if (!after.success) {
      throw new InvalidFields([
        { field: 'Last-Event-ID', message: 'must be the id of an earlier event' },
      ]);
    }
    return this.streams.serve(caller, { driverId: query.driver_id, after: after.data }, reply);
  }
}
