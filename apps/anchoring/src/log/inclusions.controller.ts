import type { Inclusion } from '@doorstep/messages';
import { type Caller, Calling, Internal, Route } from '@doorstep/service';
import { Get, Query } from '@nestjs/common';
import { z } from 'zod';
import { LogReader } from './log-reader.js';

const hashes = z
  .string()
  .regex(/^[0-9a-f]{64}(,[0-9a-f]{64}){0,9}$/)
  .transform((list) => list.split(',').map((hash) => Buffer.from(hash, 'hex')));

const query = z.object({ hashes, keys: hashes.optional() });

@Internal('inclusions')
export class InclusionsController {
  constructor(private readonly log: LogReader) {}

  /** Whoever knows a record's hash has been shown the record, so no role is asked for. */
  @Get()
  @Route({ allow: 'anyone', summary: "Anchoring's half of a receipt" })
  read(
    @Calling() caller: Caller,
    @Query({ schema: query }) { hashes, keys }: z.output<typeof query>,
  ): Promise<Inclusion> {
    return this.log.inclusion(caller.tenantId, hashes, keys);
  }
}
