import { type Credential, issueCredential, type ProofRecord, proofRecord } from '@doorstep/receipt';
import { Internal, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import { LogKeys } from '../log/log-keys.js';

@Internal('credentials')
export class CredentialsController {
  constructor(private readonly keys: LogKeys) {}

  /** Only the gateway gets here, with a record that Proximity has just shown to the same caller. */
  @Post()
  @Route({ allow: 'anyone', summary: "Sign a proof's record as a credential" })
  issue(@Body({ schema: proofRecord }) record: ProofRecord): Credential {
    return issueCredential(record, this.keys.issuerSeed);
  }
}
