import { type Credential, credential, type Receipt, receipt } from '@doorstep/receipt';
import { type Caller, Calling, IdParam, Resource, Route } from '@doorstep/service';
import { Get, Res, StreamableFile } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { DisputeBundle } from './dispute-bundle.js';
import { type ProofStatus, proofStatus } from './schemas.js';
import { Receipts } from './receipts.js';

const allow = ['operator', 'auditor', 'partner', 'driver', 'customer'] as const;

const pending = z.object({ event_id: z.guid(), status: z.literal('pending') });

@Resource('deliveries', 'Proofs and receipts')
export class ReceiptsController {
  constructor(private readonly receipts: Receipts) {}

  @Get(':event_id/verify')
  @Route({ allow, summary: 'See whether a proof is anchored', answer: proofStatus })
  verify(@Calling() caller: Caller, @IdParam('event_id') id: string): Promise<ProofStatus> {
    return this.receipts.status(caller, id);
  }

  @Get(':event_id/receipt')
  @Route({ allow, summary: "Fetch a proof's receipt", answer: receipt })
  @ApiResponse({ status: 202, description: 'Not anchored yet', standardSchema: pending })
  async receipt(
    @Calling() caller: Caller,
    @IdParam('event_id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Receipt | z.output<typeof pending>> {
    const ready = await this.receipts.receipt(caller, id);
    if (!ready) reply.status(202).header('retry-after', 1);
    return ready ?? { event_id: id, status: 'pending' };
  }

  @Get(':event_id/credential')
  @Route({ allow, summary: 'Fetch a proof as a W3C Verifiable Credential', answer: credential })
  credential(@Calling() caller: Caller, @IdParam('event_id') id: string): Promise<Credential> {
    return this.receipts.credential(caller, id);
  }
}

@Resource('disputes', 'Flags and disputes')
export class DisputeBundleController {
  constructor(private readonly bundle: DisputeBundle) {}

  @Get(':id/bundle')
  @Route({
    allow: ['operator', 'auditor'],
    summary: "Export a dispute's receipts, evidence, trail and audit entries",
    produces: 'application/zip',
  })
  async export(@Calling() caller: Caller, @IdParam() id: string): Promise<StreamableFile> {
    const disposition = `attachment; filename="dispute-${id}.zip"`;
    return new StreamableFile(await this.bundle.of(caller, id), {
      type: 'application/zip',
      disposition,
    });
  }
}
