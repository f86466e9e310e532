import { type Caller, Calling, type Page, pageOf, Resource, Route } from '@doorstep/service';
import { Body, Get, Header, Param, Post, Put, Query, StreamableFile } from '@nestjs/common';
import { IMAGE_TYPES } from './domain/image.js';
import { EvidenceFiles } from './evidence-files.js';
import * as wire from './schemas.js';

const readers = ['operator', 'auditor', 'customer'] as const;

@Resource('evidence', 'Evidence')
export class EvidenceController {
  constructor(private readonly files: EvidenceFiles) {}

  @Put('consent')
  @Route({
    allow: ['operator', 'partner', 'customer'],
    summary: "Record the customer's consent to photos and signatures",
    answer: wire.consent,
  })
  setConsent(
    @Calling() caller: Caller,
    @Body({ schema: wire.consent }) body: wire.Consent,
  ): Promise<wire.Consent> {
    return this.files.setConsent(caller, body);
  }

  @Get('consent')
  @Route({
    allow: [...readers, 'partner', 'driver'],
    summary: 'See whether an order has that consent',
    answer: wire.consent,
  })
  readConsent(
    @Calling() caller: Caller,
    @Query({ schema: wire.ofOrder }) query: wire.OfOrder,
  ): Promise<wire.Consent> {
    return this.files.readConsent(caller, query);
  }

  @Post()
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Upload a photo or signature of up to 5 MiB',
    status: 201,
    answer: wire.evidenceView,
    upload: IMAGE_TYPES,
  })
  upload(
    @Calling() caller: Caller,
    @Query({ schema: wire.uploadQuery }) query: wire.UploadQuery,
    @Body() bytes: Buffer | undefined,
  ): Promise<wire.EvidenceView> {
    return this.files.store(caller, query, bytes ?? Buffer.alloc(0));
  }

  @Get()
  @Route({ allow: readers, summary: "List an order's evidence", answer: pageOf(wire.evidenceView) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: wire.ofOrder }) query: wire.OfOrder,
  ): Promise<Page<wire.EvidenceView>> {
    return this.files.list(caller, query);
  }

  @Get(':address')
  @Header('cache-control', 'no-store')
  @Header('content-security-policy', "default-src 'none'; sandbox")
  @Route({ allow: readers, summary: 'Fetch a file by its hash or CID', produces: IMAGE_TYPES })
  async read(
    @Calling() caller: Caller,
    @Param('address', { schema: wire.address }) hash: string,
  ): Promise<StreamableFile> {
    const { mediaType, bytes } = await this.files.read(caller, hash);
    return new StreamableFile(bytes, { type: mediaType });
  }
}
