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
import { Disputes } from './disputes.js';
import * as wire from './schemas.js';

const allow = ['operator', 'partner', 'customer'] as const;
const readers = [...allow, 'auditor'] as const;
const answer = wire.disputeView;

@Resource('disputes', 'Flags and disputes')
export class DisputesController {
  constructor(private readonly disputes: Disputes) {}

  @Post()
  @Route({ allow, summary: 'Dispute a delivery', status: 201, answer })
  open(
    @Calling() caller: Caller,
    @Body({ schema: wire.newDispute }) body: wire.NewDispute,
  ): Promise<wire.DisputeView> {
    return this.disputes.open(caller, body);
  }

  @Get()
  @Route({ allow: readers, summary: 'List disputes, newest first', answer: pageOf(answer) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.disputeQuery }) query: wire.DisputeQuery,
  ): Promise<Page<wire.DisputeView>> {
    return this.disputes.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read a dispute', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<wire.DisputeView> {
    return this.disputes.read(caller, id);
  }

  @Post(':id/comments')
  @Route({ allow, summary: 'Comment on an open dispute', answer })
  comment(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.newComment }) body: { text: string },
  ): Promise<wire.DisputeView> {
    return this.disputes.comment(caller, id, body.text);
  }

  @Post(':id/resolve')
  @Route({ allow: ['operator'], summary: 'Close a dispute', answer })
  resolve(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: wire.resolution }) body: wire.Resolution,
  ): Promise<wire.DisputeView> {
    return this.disputes.comment(caller, id, body.note, body.outcome);
  }
}
