import { Refused } from '@doorstep/kernel';
import { type Caller, linkScope, platformPrincipal, type Principal } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database } from '../database.js';
import { Services } from '../routing/services.js';
import { localeOf } from '../tenants/locale.js';

const holder = z.object({ tenantId: z.guid(), subject: z.guid(), link: linkScope });

export function isLinkToken(token: string): boolean {
  return /^dsl_[\w-]{48}$/.test(token);
}

/** Delivery makes link tokens, and knows when they expire. It is asked on every request. */
@Injectable()
export class LinkHolders {
  constructor(
    private readonly db: Database,
    private readonly services: Services,
  ) {}

  async identify(token: string, correlationId: string): Promise<Principal> {
    if (!isLinkToken(token)) throw new Refused('not_found');
    const stranger = callerOf(platformPrincipal('anonymous'), correlationId);
    const held = holder.parse(
      await this.services.read('delivery', stranger, `/internal/links/${token}`),
    );
    const tenant = await this.db.tenant.findUnique({ where: { id: held.tenantId } });
    if (!tenant) throw new Refused('not_found');
    return { ...held, role: 'customer', keyId: `link:${held.subject}`, ...localeOf(tenant) };
  }
}

export function callerOf(principal: Principal, correlationId: string): Caller {
  return { ...principal, actor: { role: principal.role, id: principal.keyId }, correlationId };
}
