import { type Caller, Calling, HandleParam, Resource, Route } from '@doorstep/service';
import { Body, Get, Post } from '@nestjs/common';
import {
  type Download,
  download,
  type Upload,
  upload,
  type Uploaded,
  uploaded,
} from './schemas.js';
import { Sync } from './sync.js';

const allow = ['operator', 'driver'] as const;

@Resource('drivers', 'Drivers')
export class SyncController {
  constructor(private readonly sync: Sync) {}

  @Get(':id/sync')
  @Route({ allow, summary: "Download a driver's open work", answer: download })
  download(@Calling() caller: Caller, @HandleParam() id: string): Promise<Download> {
    return this.sync.download(caller, id);
  }

  @Post(':id/sync')
  @Route({
    allow,
    summary: 'Upload queued operations, in any order and any number of times',
    answer: uploaded,
  })
  upload(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: upload }) body: Upload,
  ): Promise<Uploaded> {
    return this.sync.upload(caller, id, body);
  }
}
