import { handoffAttempt } from '@doorstep/messages';
import {
  type Caller,
  Calling,
  IdParam,
  noteInput,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Get, Post, Query, Req } from '@nestjs/common';
import { Callbacks } from './callbacks.js';
import { wholeEventOf } from './from-providers.js';
import { Handoffs } from './handoffs.js';
import {
  type Acknowledgement,
  acknowledgement,
  type CallbackQuery,
  callbackQuery,
  callbackView,
  type CallbackView,
  handoffAnswer,
  type HandoffAnswer,
} from './schemas.js';
import { Signatures, type SignedRequest } from './signatures.js';

const signed = { allow: 'anyone', upload: ['application/json'] } as const;

@Resource('providers/:id', 'Providers')
export class CallbacksController {
  constructor(
    private readonly signatures: Signatures,
    private readonly callbacks: Callbacks,
    private readonly handoffs: Handoffs,
  ) {}

  @Post('events')
  @Route({
    ...signed,
    summary: "Take a provider's callback, signed as Standard Webhooks specifies",
    status: 202,
    answer: acknowledgement,
  })
  async receive(@IdParam() id: string, @Req() request: SignedRequest): Promise<Acknowledgement> {
    const sent = await this.signatures.check(id, request);
    noteInput(request, 'body', wholeEventOf(sent.provider, sent.json), sent.json);
    return this.callbacks.receive(sent);
  }

  @Post('handoffs')
  @Route({
    ...signed,
    summary: "Check a recipient's code at the door, signed like a callback",
    answer: handoffAnswer,
  })
  async handOver(@IdParam() id: string, @Req() request: SignedRequest): Promise<HandoffAnswer> {
    const sent = await this.signatures.check(id, request);
    noteInput(request, 'body', handoffAttempt, sent.json);
    return this.handoffs.attempt(sent);
  }

  @Get('events')
  @Route({
    allow: ['operator', 'auditor', 'provider'],
    summary: "List a provider's callbacks, newest first",
    answer: pageOf(callbackView),
  })
  list(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Query({ schema: callbackQuery }) query: CallbackQuery,
  ): Promise<Page<CallbackView>> {
    return this.callbacks.list(caller, id, query);
  }

  @Get('events/:callback_id')
  @Route({
    allow: ['operator', 'provider'],
    summary: 'Read a callback with its raw body',
    answer: callbackView,
  })
  read(
    @Calling() caller: Caller,
    @IdParam() providerId: string,
    @IdParam('callback_id') id: string,
  ): Promise<CallbackView> {
    return this.callbacks.read(caller, providerId, id);
  }
}
