import { randomBytes } from 'node:crypto';
import { enforce, found, newId } from '@doorstep/kernel';
import { apiKeyCreated, apiKeyRevoked } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, type Page, type PageRequest, SETTINGS, toPage } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Settings } from '../settings.js';
import { approveKey, type KeyTerms } from './domain/api-key.js';
import { hashKey, KeyIdentifier } from './key-identifier.js';
import { type ApiKeyView, type IssuedApiKey, type NewApiKey, viewApiKey } from './schemas.js';

/** The one tenant that a caller can see, or undefined for the administrator, who sees all. */
export function visibleTenant(caller: Caller): string | undefined {
  return caller.role === 'admin' ? undefined : caller.tenantId;
}

export async function issueKey(change: Change<Db>, terms: KeyTerms): Promise<IssuedApiKey> {
  // The prefix lets a secret scanner recognise a key that has leaked.
  const key = `dsk_${randomBytes(32).toString('base64url')}`;
  const { tenantId } = change.origin;
  const row = await change.db.apiKey.create({
    data: { ...terms, id: newId(), tenantId, hash: hashKey(key), createdAt: new Date() },
  });
  const { id, role, subject, createdAt } = row;
  change.emit(apiKeyCreated.of({ api_key_id: id, role, subject }, createdAt));
  return { ...viewApiKey(row), key };
}

@Injectable()
export class ApiKeys {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly identifier: KeyIdentifier,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  issue(caller: Caller, request: NewApiKey): Promise<IssuedApiKey> {
    const reach = visibleTenant(caller);
    const tenantId = found(request.tenant_id ?? reach, 'api_key.tenant_required');
    const { role, subject = null, name = null, rate_limit_per_minute: limit = null } = request;
    const ceiling = caller.role === 'admin' ? Infinity : this.settings.RATE_LIMIT_PER_MINUTE;
    const terms = enforce(approveKey({ role, subject, name, rateLimitPerMinute: limit }, ceiling));

    return this.writes.commit(caller, async (change) => {
      const where = { id: tenantId, AND: { id: reach } };
      found(await change.db.tenant.findFirst({ where }), 'tenant.not_found');
      return issueKey(change.forTenant(tenantId), terms);
    });
  }

  async list(caller: Caller, { limit, cursor }: PageRequest): Promise<Page<ApiKeyView>> {
    const rows = await this.db.apiKey.findMany({
      where: { tenantId: visibleTenant(caller), id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewApiKey, position: (key) => key.id });
  }

  async revoke(caller: Caller, id: string): Promise<ApiKeyView> {
    const answer = await this.writes.commit(caller, async ({ db, forTenant }) => {
      const where = { id, tenantId: visibleTenant(caller) };
      const revokedAt = new Date();
      const { count } = await db.apiKey.updateMany({
        where: { ...where, revokedAt: null },
        data: { revokedAt },
      });
      const key = found(await db.apiKey.findFirst({ where }), 'api_key.not_found');
      if (count > 0) forTenant(key.tenantId).emit(apiKeyRevoked.of({ api_key_id: id }, revokedAt));
      return viewApiKey(key);
    });
    this.identifier.forgetKeys();
    return answer;
  }
}
