import { found, newId } from '@doorstep/kernel';
import { tenantCreated } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { issueKey, visibleTenant } from './api-keys.js';
import { type CreatedTenant, type NewTenant, type TenantView, viewTenant } from './schemas.js';

@Injectable()
export class Tenants {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  create(caller: Caller, request: NewTenant): Promise<CreatedTenant> {
    return this.writes.commit(caller, async (platformChange) => {
      const id = newId();
      const change = platformChange.forTenant(id);
      const { name, rate_limit_per_minute: rateLimitPerMinute = null } = request;
      const [timeZone, currency] = [request.time_zone ?? 'UTC', request.currency ?? 'USD'];
      const tenant = await change.db.tenant.create({
        data: { id, name, timeZone, currency, createdAt: new Date() },
      });
      change.emit(
        tenantCreated.of({ tenant_id: id, name, time_zone: timeZone, currency }, tenant.createdAt),
      );
      const terms = { role: 'operator', subject: null, name: null, rateLimitPerMinute } as const;
      return { ...viewTenant(tenant), operator_key: (await issueKey(change, terms)).key };
    });
  }

  async list(caller: Caller, { limit, cursor }: PageRequest): Promise<Page<TenantView>> {
    const rows = await this.db.tenant.findMany({
      where: { id: { gt: cursor, equals: visibleTenant(caller) } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewTenant, position: (tenant) => tenant.id });
  }

  async read(caller: Caller, id: string): Promise<TenantView> {
    const tenant = await this.db.tenant.findFirst({
      where: { id, AND: { id: visibleTenant(caller) } },
    });
    return viewTenant(found(tenant, 'tenant.not_found'));
  }
}
