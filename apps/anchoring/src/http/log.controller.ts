import { Resource, Route } from '@doorstep/service';
import { Get, Header, Query } from '@nestjs/common';
import { z } from 'zod';
import { LogKeys } from '../application/log-keys.js';
import { LogReader } from '../application/log-reader.js';
import { Chain } from '../chain/chain.js';

const logIdentity = z.object({
  origin: z.string(),
  verifier_key: z.string().describe('What `doorstep verify --log-key` takes'),
  chain_id: z.int(),
  contract: z.string(),
  issuer: z.string().describe('The DID that is reserved for credentials'),
});
const logDescription = logIdentity.extend({
  previous: z.array(logIdentity).describe('Each earlier key or log'),
});

const size = z
  .string()
  .regex(/^\d{1,15}$/, 'must be a size of the log')
  .transform(Number);
const range = z.object({ from: size, to: size });
const consistency = z.object({ proof: z.array(z.base64()) });

@Resource('log', 'The log')
export class LogController {
  constructor(
    private readonly log: LogReader,
    private readonly keys: LogKeys,
    private readonly chain: Chain,
  ) {}

  @Get()
  @Route({ allow: 'anyone', summary: "The log's key and contract", answer: logDescription })
  describe(): z.output<typeof logDescription> {
    const { signer, issuer } = this.keys;
    const { id: chain_id, contract } = this.chain;
    const identity = { origin: signer.name, verifier_key: signer.verifierKey };
    return { ...identity, chain_id, contract, issuer, previous: [] };
  }

  @Get('checkpoint')
  @Header('content-type', 'text/plain; charset=utf-8')
  @Header('cache-control', 'no-cache')
  @Route({ allow: 'anyone', summary: 'The latest checkpoint', produces: 'text/plain' })
  checkpoint(): Promise<string> {
    return this.log.checkpoint();
  }

  @Get('consistency')
  @Route({ allow: 'anyone', summary: 'Prove that the log only grew', answer: consistency })
  consistency(
    @Query({ schema: range }) { from, to }: z.output<typeof range>,
  ): Promise<{ proof: string[] }> {
    return this.log.consistency(from, to);
  }
}
