import { found } from '@doorstep/kernel';
import { Resource, Route } from '@doorstep/service';
import { Get, Header, Query } from '@nestjs/common';
import { z } from 'zod';
import type { LogIdentity } from '../generated/client.js';
import { LogKeys } from './log-keys.js';
import { LogReader } from './log-reader.js';

const logIdentity = z.object({
  origin: z.string(),
  verifier_key: z.string().describe('What `doorstep verify --log-key` takes'),
  chain_id: z.int(),
  contract: z.string(),
  issuer: z.string().describe('The DID that signs credentials'),
});
const logDescription = logIdentity.extend({
  previous: z.array(logIdentity).describe('Each earlier key or log, newest first'),
});

function view(identity: LogIdentity): z.output<typeof logIdentity> {
  const { origin, verifierKey, chainId, contract, issuer } = identity;
  return { origin, verifier_key: verifierKey, chain_id: Number(chainId), contract, issuer };
}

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
  ) {}

  @Get()
  @Route({ allow: 'anyone', summary: "The log's key and contract", answer: logDescription })
  async describe(): Promise<z.output<typeof logDescription>> {
    const [current, ...previous] = (await this.keys.history()).map(view).reverse();
    return { ...found(current, 'not_found'), previous };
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
