import { found, newId, plusSeconds, Refused } from '@doorstep/kernel';
import { type PayloadOf, webhookEndpointChanged } from '@doorstep/messages';
import { type Change, type Origin, Vault, WritePath } from '@doorstep/messaging';
import { newWebhookSecret } from '@doorstep/sdk';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import type { Prisma, WebhookEndpoint } from '../generated/client.js';
import { sellerCredentials, sellerOptions, type SellerTerms } from '../jdispatch/seller.js';
import {
  type EndpointChanges,
  type EndpointView,
  type EndpointWithSecret,
  type NewEndpoint,
  viewEndpoint,
} from './schemas.js';

const MAX_ENDPOINTS = 50;

type EndpointChange = PayloadOf<typeof webhookEndpointChanged>['change'];

const contextOf = (id: string): string => `webhook-endpoint:${id}`;

export async function findEndpoint(db: Db, tenantId: string, id: string): Promise<WebhookEndpoint> {
  return found(
    await db.webhookEndpoint.findFirst({ where: { tenantId, id } }),
    'webhook.not_found',
  );
}

/** Also holds back the fan-out, so that no message is queued for an endpoint as it goes. */
export async function lockEndpoint(
  { db, origin }: Change<Db>,
  id: string,
): Promise<WebhookEndpoint> {
  await db.$executeRaw`
    SELECT FROM webhook_endpoints
    WHERE id = ${id}::uuid AND tenant_id = ${origin.tenantId}::uuid FOR UPDATE`;
  return findEndpoint(db, origin.tenantId, id);
}

function requireFormat(format: WebhookEndpoint['format'], given: EndpointChanges): void {
  if (format === 'events' ? given.jdispatch : given.event_types?.length) {
    throw new Refused('webhook.mixed_formats');
  }
}

function announce(
  { emit }: Change<Db>,
  { id, url }: WebhookEndpoint,
  change: EndpointChange,
): void {
  // A path or a query often holds the receiver's own secret.
  emit(webhookEndpointChanged.of({ endpoint_id: id, host: new URL(url).host, change }, new Date()));
}

@Injectable()
export class Endpoints {
  constructor(
    private readonly db: Database,
    private readonly vault: Vault,
    private readonly writes: WritePath<Db>,
  ) {}

  create(caller: Caller, request: NewEndpoint): Promise<EndpointWithSecret> {
    requireFormat(request.jdispatch ? 'jdispatch' : 'events', request);
    return this.writes.commit(caller, async (change) => {
      const [{ db }, { tenantId }, id, secret] = [change, caller, newId(), newWebhookSecret()];
      await db.$executeRaw`SELECT FROM tenants WHERE id = ${tenantId}::uuid FOR NO KEY UPDATE`;
      if ((await db.webhookEndpoint.count({ where: { tenantId } })) >= MAX_ENDPOINTS) {
        throw new Refused('webhook.too_many', { limit: MAX_ENDPOINTS });
      }
      const terms = {
        url: request.url,
        description: request.description,
        eventTypes: request.event_types ?? [],
      };
      const row = await db.webhookEndpoint.create({
        data: {
          id,
          tenantId,
          ...terms,
          ...this.sellerColumns(id, request.jdispatch),
          secret: this.vault.seal(contextOf(id), secret),
          createdAt: new Date(),
        },
      });
      announce(change, row, 'created');
      return { ...viewEndpoint(row), secret };
    });
  }

  async list({ tenantId }: Caller, { limit, cursor }: PageRequest): Promise<Page<EndpointView>> {
    const rows = await this.db.webhookEndpoint.findMany({
      where: { tenantId, id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewEndpoint, position: (row) => row.id });
  }

  async read({ tenantId }: Caller, id: string): Promise<EndpointView> {
    return viewEndpoint(await findEndpoint(this.db, tenantId, id));
  }

  update(caller: Caller, id: string, changes: EndpointChanges): Promise<EndpointView> {
    const { url, description, event_types: types, status } = changes;
    const disabledReason = status && (status === 'enabled' ? null : 'An operator disabled it');
    const data = { url, description, eventTypes: types === null ? [] : types, disabledReason };
    return this.writes.commit(caller, async (change) => {
      requireFormat((await lockEndpoint(change, id)).format, changes);
      const seller = this.sellerColumns(id, changes.jdispatch);
      return viewEndpoint(await this.save(change, id, { ...data, ...seller }, status ?? 'updated'));
    });
  }

  rotateSecret(caller: Caller, id: string, overlapSeconds: number): Promise<EndpointWithSecret> {
    return this.writes.commit(caller, async (change) => {
      const [before, secret] = [await lockEndpoint(change, id), newWebhookSecret()];
      const data = {
        secret: this.vault.seal(contextOf(id), secret),
        previousSecret: before.secret,
        previousUntil: plusSeconds(new Date(), overlapSeconds),
      };
      return { ...viewEndpoint(await this.save(change, id, data, 'secret_rotated')), secret };
    });
  }

  /** For a receiver that answered 410. */
  disable(origin: Origin, id: string, disabledReason: string): Promise<void> {
    return this.writes.commit(origin, async (change) => {
      const before = await lockEndpoint(change, id);
      if (before.disabledReason === null)
        await this.save(change, id, { disabledReason }, 'disabled');
    });
  }

  remove(caller: Caller, id: string): Promise<EndpointView> {
    return this.writes.commit(caller, async (change) => {
      const row = await lockEndpoint(change, id);
      await change.db.webhookEndpoint.delete({ where: { id } });
      announce(change, row, 'deleted');
      return viewEndpoint(row);
    });
  }

  secretsOf({ id, secret, previousSecret, previousUntil }: WebhookEndpoint): string[] {
    const overlaps = previousSecret && previousUntil && previousUntil > new Date();
    return [secret, ...(overlaps ? [previousSecret] : [])].map((sealed) =>
      this.vault.open(contextOf(id), sealed),
    );
  }

  credentialsOf({ id, credentials }: WebhookEndpoint): Pick<SellerTerms, 'sender_id' | 'api_key'> {
    const json = credentials ? this.vault.open(`${contextOf(id)}:credentials`, credentials) : '{}';
    return sellerCredentials.parse(JSON.parse(json));
  }

  private sellerColumns(
    id: string,
    terms: SellerTerms | undefined,
  ): Pick<Prisma.WebhookEndpointCreateInput, 'format' | 'options' | 'credentials'> {
    if (!terms) return {};
    const json = JSON.stringify(sellerCredentials.parse(terms));
    const credentials = this.vault.seal(`${contextOf(id)}:credentials`, json);
    return { format: 'jdispatch', options: sellerOptions.parse(terms), credentials };
  }

  private async save(
    change: Change<Db>,
    id: string,
    data: Prisma.WebhookEndpointUpdateInput,
    what: EndpointChange,
  ): Promise<WebhookEndpoint> {
    const row = await change.db.webhookEndpoint.update({ where: { id }, data });
    if (what === 'disabled') {
      await change.db.webhookMessage.updateMany({
        where: { endpointId: id, status: 'pending' },
        data: { status: 'failed', dueAt: null },
      });
    }
    announce(change, row, what);
    return row;
  }
}
