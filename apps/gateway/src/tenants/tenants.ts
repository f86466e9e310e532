import { found, MINUTE_MS, newId } from '@doorstep/kernel';
import {
  type PayloadOf,
  tenantCreated,
  tenantSettingsAnnounced,
  tenantUpdated,
} from '@doorstep/messages';
import { type Change, systemOrigin, WritePath } from '@doorstep/messaging';
import { type Caller, Jobs, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { issueKey, visibleTenant } from '../access/api-keys.js';
import { KeyIdentifier } from '../access/key-identifier.js';
import { Database, type Db } from '../database.js';
import type { Tenant } from '../generated/client.js';
import {
  type CreatedTenant,
  type NewTenant,
  type TenantChanges,
  type TenantView,
  viewTenant,
} from './schemas.js';

function settingsOf(tenant: Tenant): Omit<PayloadOf<typeof tenantUpdated>, 'name'> {
  const { id, time_zone, currency, country, order_numbers } = viewTenant(tenant);
  return { tenant_id: id, time_zone, currency, country, order_numbers };
}

/** Tells the services a tenant's settings as they now stand. */
async function announce({ db, emit, origin }: Change<Db>): Promise<void> {
  const tenant = await db.tenant.update({
    where: { id: origin.tenantId },
    data: { settingsVersion: { increment: 1 } },
  });
  const payload = { ...settingsOf(tenant), version: tenant.settingsVersion };
  emit(tenantSettingsAnnounced.of(payload, new Date()));
}

@Injectable()
export class Tenants {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly keys: KeyIdentifier,
    jobs: Jobs,
  ) {
    // Those that 0.1.0 made, which an old replica may still do during a rollout.
    jobs.every('announce-tenants', MINUTE_MS, async () => {
      for (const { id } of await db.tenant.findMany({ where: { settingsVersion: 0 } })) {
        await writes.commit(systemOrigin('announce-tenants', id), announce);
      }
    });
  }

  create(caller: Caller, request: NewTenant): Promise<CreatedTenant> {
    return this.writes.commit(caller, async (platformChange) => {
      const id = newId();
      const change = platformChange.forTenant(id);
      const { name, country, rate_limit_per_minute: rateLimitPerMinute = null } = request;
      const [timeZone, currency] = [request.time_zone ?? 'UTC', request.currency ?? 'USD'];
      const settings = { timeZone, currency, country, orderNumbers: request.order_numbers };
      const tenant = await change.db.tenant.create({
        data: { id, name, ...settings, createdAt: new Date() },
      });
      change.emit(
        tenantCreated.of({ tenant_id: id, name, time_zone: timeZone, currency }, tenant.createdAt),
      );
      await announce(change);
      const terms = { role: 'operator', subject: null, name: null, rateLimitPerMinute } as const;
      return { ...viewTenant(tenant), operator_key: (await issueKey(change, terms)).key };
    });
  }

  async update(caller: Caller, id: string, changes: TenantChanges): Promise<TenantView> {
    await this.read(caller, id);
    const { name, country, time_zone: timeZone, order_numbers: orderNumbers } = changes;
    const view = await this.writes.commit(caller, async (callersChange) => {
      const change = callersChange.forTenant(id);
      const data = { name, country, timeZone, orderNumbers };
      const tenant = await change.db.tenant.update({ where: { id }, data });
      change.emit(tenantUpdated.of({ ...settingsOf(tenant), name: tenant.name }, new Date()));
      await announce(change);
      return viewTenant(tenant);
    });
    this.keys.forgetKeys();
    return view;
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
