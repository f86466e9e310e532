import {
  type Caller,
  Calling,
  HandleParam,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Post, Query, StreamableFile } from '@nestjs/common';
import { COMMANDS } from '../orders/commands.js';
import type { Command } from '../orders/domain/command.js';
import { Orders } from '../orders/orders.js';
import { type OrderView, orderView } from '../orders/views.js';
import {
  signatureQuery,
  type SignatureQuery,
  type SignatureView,
  signatureView,
} from './schemas.js';
import { Signatures } from './signatures.js';

const readers = ['operator', 'auditor', 'partner'] as const;
const JPEG = 'image/jpeg';

@Resource('', 'Delivery orders')
export class DoorController {
  constructor(
    private readonly orders: Orders,
    private readonly signatures: Signatures,
  ) {}

  @Post('drivers/:id/one-off-invoices')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Confirm an invoice that the driver scanned',
    status: 201,
    answer: orderView,
  })
  oneOff(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: COMMANDS.one_off }) command: Command,
  ): Promise<OrderView> {
    return this.orders.runOnScan(caller, id, command);
  }

  @Get('signatures')
  @Route({
    allow: readers,
    summary: 'Recall signatures by invoice or customer',
    answer: pageOf(signatureView),
  })
  recall(
    @Calling() caller: Caller,
    @Query({ schema: signatureQuery }) query: SignatureQuery,
  ): Promise<Page<SignatureView>> {
    return this.signatures.recall(caller, query);
  }

  @Get('delivery-orders/:id/signature')
  @Route({ allow: [...readers, 'driver'], summary: 'Read a drawn signature', produces: JPEG })
  async image(@Calling() caller: Caller, @IdParam() id: string): Promise<StreamableFile> {
    return new StreamableFile(await this.signatures.image(caller, id), { type: JPEG });
  }
}
