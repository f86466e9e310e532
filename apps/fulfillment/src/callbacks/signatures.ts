import {
  decodeText,
  found,
  parseFields,
  parseJson,
  Refused,
  text,
  Unreadable,
} from '@doorstep/kernel';
import { verifyWebhook, WebhookRefused } from '@doorstep/sdk';
import { CALLER_ADDRESS_HEADER, InvalidFields } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { Database } from '../database.js';
import type { Provider } from '../generated/client.js';
import { countFailedSignature } from '../health/signal-store.js';
import { Keys } from '../providers/keys.js';
import { withKeys } from '../providers/provider-store.js';

const MAX_BODY_BYTES = 64 * 1024;

export type SignedRequest = Pick<FastifyRequest, 'headers' | 'body'>;

export interface Signed {
  readonly provider: Provider;
  /** Its webhook-id. */
  readonly id: string;
  readonly bytes: Buffer;
  readonly json: unknown;
}

export function parsed<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = parseFields(schema, input);
  if (result.errors) throw new InvalidFields(result.errors);
  return result.value;
}

function isAllowed(address: string, allowed: readonly string[]): boolean {
  if (allowed.length === 0) return true;
  if (!ipaddr.isValid(address)) return false;
  const from = ipaddr.process(address);
  return allowed.some((entry) => {
    const [start, bits] = entry.includes('/')
      ? ipaddr.parseCIDR(entry)
      : ([ipaddr.process(entry), null] as const);
    return (
      start.kind() === from.kind() && from.match(start, bits ?? start.toByteArray().length * 8)
    );
  });
}

/** A provider sends no API key: its signature is its credential, and says which tenant it is of. */
@Injectable()
export class Signatures {
  constructor(
    private readonly db: Database,
    private readonly keys: Keys,
  ) {}

  async check(providerId: string, { headers, body }: SignedRequest): Promise<Signed> {
    const bytes = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
    if (bytes.length > MAX_BODY_BYTES)
      throw new Refused('body_too_large', { limit: MAX_BODY_BYTES });
    const provider = found(
      await this.db.provider.findUnique({ where: { id: providerId }, include: withKeys() }),
      'provider.not_found',
    );
    const address = String(headers[CALLER_ADDRESS_HEADER] ?? 'unknown');
    if (!isAllowed(address, provider.allowedAddresses))
      throw new Refused('callback.address_not_allowed', { address });
    try {
      const id = verifyWebhook({ headers, body: bytes }, this.keys.of(provider, 'callbacks'));
      parsed(z.object({ 'webhook-id': text(200) }), headers);
      return { provider, id, bytes, json: parseJson(decodeText(bytes)) };
    } catch (error) {
      if (error instanceof Unreadable)
        throw new Refused('malformed_request', { cause: `the body ${error.message}` });
      if (!(error instanceof WebhookRefused)) throw error;
      await countFailedSignature(this.db, provider);
      throw new Refused(`callback.${error.code}`);
    }
  }
}
