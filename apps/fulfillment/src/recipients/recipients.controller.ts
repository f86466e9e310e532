import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import { READERS, WRITERS as allow } from '../fields.js';
import { Recipients } from './recipients.js';
import {
  attestation,
  codeAnswer,
  type NewRecipient,
  newRecipient,
  type RecipientChanges,
  recipientChanges,
  type RecipientQuery,
  recipientQuery,
  type RecipientView,
  recipientView as answer,
} from './schemas.js';

@Resource('recipients', 'Recipients')
export class RecipientsController {
  constructor(private readonly recipients: Recipients) {}

  @Post()
  @Route({ allow, summary: 'Add a recipient', status: 201, answer })
  register(
    @Calling() caller: Caller,
    @Body({ schema: newRecipient }) details: NewRecipient,
  ): Promise<RecipientView> {
    return this.recipients.register(caller, details);
  }

  @Get()
  @Route({ allow: READERS, summary: 'List recipients, newest first', answer: pageOf(answer) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: recipientQuery }) query: RecipientQuery,
  ): Promise<Page<RecipientView>> {
    return this.recipients.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: READERS, summary: 'Read a recipient', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<RecipientView> {
    return this.recipients.read(caller, id);
  }

  @Patch(':id')
  @Route({
    allow,
    summary: 'Change details or the policy. A new phone or email undoes verification.',
    answer,
  })
  amend(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: recipientChanges }) changes: RecipientChanges,
  ): Promise<RecipientView> {
    return this.recipients.amend(caller, id, changes);
  }

  @Post(':id/send-code')
  @Route({ allow, summary: 'Send the recipient a one-time code', answer })
  sendCode(@Calling() caller: Caller, @IdParam() id: string): Promise<RecipientView> {
    return this.recipients.sendCode(caller, id);
  }

  @Post(':id/verify')
  @Route({ allow, summary: 'Verify the recipient with their one-time code', answer })
  verify(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: codeAnswer }) body: { code: string },
  ): Promise<RecipientView> {
    return this.recipients.checkCode(caller, id, body.code);
  }

  @Post(':id/attest')
  @Route({ allow, summary: 'Vouch for a recipient whom you have verified yourself', answer })
  attest(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: attestation }) body: { reference: string },
  ): Promise<RecipientView> {
    return this.recipients.attest(caller, id, body.reference);
  }
}
