import type { ProofRecords } from '@doorstep/receipt';
import { type Caller, Calling, IdParam, Internal, Route } from '@doorstep/service';
import { Get } from '@nestjs/common';
import { ProofRecordsReader } from './proof-records.js';

@Internal('proofs')
export class ProofRecordsController {
  constructor(private readonly records: ProofRecordsReader) {}

  @Get(':id')
  @Route({
    allow: ['operator', 'auditor', 'partner', 'driver', 'customer'],
    summary: "Proximity's half of a receipt",
  })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ProofRecords> {
    return this.records.read(caller, id);
  }
}
