import { isDeepStrictEqual } from 'node:util';
import { enforce, newId, Refused } from '@doorstep/kernel';
import { providerChanged } from '@doorstep/messages';
import { type Change, WritePath } from '@doorstep/messaging';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { byId, newestFirst } from '../fields.js';
import type { Prisma, Provider } from '../generated/client.js';
import { approveProfile, requireStage } from './domain/provider.js';
import { Keys } from './keys.js';
import { findProvider, lockProvider, lockVolumes, withKeys } from './provider-store.js';
import {
  type NewProvider,
  type ProfileTerms,
  type ProviderChanges,
  type ProviderQuery,
  type ProviderView,
  type ProviderWithSecrets,
  type Rotation,
  viewProvider,
} from './schemas.js';

const MAX_PROVIDERS = 100;

/** What was certified no longer stands. */
function uncertified({ stage, revision }: Provider): Prisma.ProviderUpdateInput {
  return { stage: stage === 'registered' ? stage : 'discovered', revision: revision + 1 };
}

@Injectable()
export class Providers {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly keys: Keys,
  ) {}

  register(caller: Caller, terms: NewProvider): Promise<ProviderWithSecrets> {
    return this.writes.commit(caller, async (change) => {
      const { name, kind, sandbox, url, sandbox_url: sandboxUrl, public_key } = terms;
      const { allowed_addresses: allowedAddresses = [], event_names: eventNames = {} } = terms;
      const own = { id: newId(), tenantId: caller.tenantId };
      await lockVolumes(change);
      const others = await change.db.provider.findMany({
        where: { tenantId: own.tenantId },
        select: { kind: true },
      });
      if (others.length >= MAX_PROVIDERS)
        throw new Refused('provider.too_many', { limit: MAX_PROVIDERS });
      if (kind === 'fleet' && others.some((other) => other.kind === kind))
        throw new Refused('provider.fleet_exists');
      await change.db.provider.create({
        data: {
          ...own,
          name,
          kind,
          sandbox,
          url,
          sandboxUrl,
          allowedAddresses,
          eventNames,
          stage: 'registered',
          revision: 1,
          createdAt: new Date(),
        },
      });
      const secrets = kind !== 'fleet' && {
        ...(await this.keys.rotate(change.db, own, { direction: 'calls', overlap_seconds: 0 })),
        ...(await this.keys.rotate(change.db, own, {
          direction: 'callbacks',
          overlap_seconds: 0,
          public_key,
        })),
      };
      return { ...(await this.save(change, own.id, 'registered', {})), ...secrets };
    });
  }

  amend(caller: Caller, id: string, changes: ProviderChanges): Promise<ProviderView> {
    return this.change(caller, id, 'connection_changed', (before) => {
      const {
        name,
        url = before.url,
        sandbox_url: sandboxUrl = before.sandboxUrl,
        event_names: eventNames,
      } = changes;
      // Giving up the sandbox changes nothing that was certified.
      const isMoved =
        url !== before.url || (sandboxUrl !== null && sandboxUrl !== before.sandboxUrl);
      if (isMoved && before.kind === 'fleet') throw new Refused('provider.fleet_has_no_webhooks');
      const isRenamed =
        eventNames !== undefined && !isDeepStrictEqual(eventNames, before.eventNames);
      const data = {
        name,
        url,
        sandboxUrl,
        eventNames,
        allowedAddresses: changes.allowed_addresses,
      };
      return { ...data, ...((isMoved || isRenamed) && uncertified(before)) };
    });
  }

  /** The harness tests the protocol, so new areas or hours need no new certification. */
  describe(caller: Caller, id: string, profile: ProfileTerms): Promise<ProviderView> {
    return this.change(caller, id, 'profile_set', ({ kind, stage }) => {
      enforce(approveProfile(kind, profile));
      return { profile, stage: stage === 'registered' ? 'discovered' : stage };
    });
  }

  launch(caller: Caller, id: string, dailyCap: number): Promise<ProviderView> {
    return this.change(caller, id, 'launched', ({ stage }) => {
      enforce(requireStage('launched', stage));
      return { stage: 'live', dailyCap };
    });
  }

  suspend(caller: Caller, id: string): Promise<ProviderView> {
    return this.change(caller, id, 'suspended', ({ stage }) => {
      enforce(requireStage('suspended', stage));
      return { stage: 'suspended' };
    });
  }

  rotateKey(caller: Caller, id: string, rotation: Rotation): Promise<ProviderWithSecrets> {
    return this.writes.commit(caller, async (change) => {
      const provider = await lockProvider(change, id);
      if (provider.kind === 'fleet') throw new Refused('provider.fleet_has_no_webhooks');
      const secret = await this.keys.rotate(change.db, provider, rotation);
      return {
        ...(await this.save(change, id, `${rotation.direction}_key_rotated`, {})),
        ...secret,
      };
    });
  }

  async read(caller: Caller, id: string): Promise<ProviderView> {
    return viewProvider(await findProvider(this.db, caller, id));
  }

  async list({ tenantId }: Caller, query: ProviderQuery): Promise<Page<ProviderView>> {
    const where = { tenantId, kind: query.kind, stage: query.stage, id: { lt: query.cursor } };
    const rows = await this.db.provider.findMany({
      where,
      include: withKeys(),
      ...newestFirst(query),
    });
    return toPage(rows, query.limit, { view: viewProvider, position: byId });
  }

  private change(
    caller: Caller,
    id: string,
    rule: string,
    decide: (before: Provider) => Prisma.ProviderUpdateInput,
  ): Promise<ProviderView> {
    return this.writes.commit(caller, async (change) =>
      this.save(change, id, rule, decide(await lockProvider(change, id))),
    );
  }

  private async save(
    { db, emit }: Change<Db>,
    id: string,
    rule: string,
    data: Prisma.ProviderUpdateInput,
  ): Promise<ProviderView> {
    const row = await db.provider.update({ where: { id }, data, include: withKeys() });
    emit(
      providerChanged.of(
        { provider_id: id, kind: row.kind, stage: row.stage, daily_cap: row.dailyCap, rule },
        new Date(),
      ),
    );
    return viewProvider(row);
  }
}
