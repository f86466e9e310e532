import { found, newId, Refused } from '@doorstep/kernel';
import { consentGranted, consentRevoked } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { byId, iso, newestFirst } from '../fields.js';
import type { Consent } from '../generated/client.js';
import { Sagas } from '../legs/sagas.js';
import { findRecipient, lockRecipient } from './recipient-store.js';
import { type ConsentTerms, type ConsentView, viewConsent } from './schemas.js';

const MAX_CONSENTS = 200;

export interface ConsentPath {
  readonly recipientId: string;
  readonly id: string;
}

async function findLatest(db: Db, tenantId: string, path: ConsentPath): Promise<Consent> {
  return found(
    await db.consent.findFirst({ where: { ...path, tenantId, isLatest: true } }),
    'consent.not_found',
  );
}

/** Every change takes effect on the recipient's open legs in the same transaction. */
@Injectable()
export class Consents {
  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
  ) {}

  grant(caller: Caller, recipientId: string, terms: ConsentTerms): Promise<ConsentView> {
    return this.sagas.commit(caller, async (change) => {
      await lockRecipient(change, recipientId);
      const held = await change.db.consent.count({
        where: { recipientId, isLatest: true, revokedAt: null },
      });
      if (held >= MAX_CONSENTS) throw new Refused('consent.too_many', { limit: MAX_CONSENTS });
      return this.addVersion(change, { recipientId, id: newId(), version: 1 }, terms);
    });
  }

  revise(caller: Caller, path: ConsentPath, terms: ConsentTerms): Promise<ConsentView> {
    return this.sagas.commit(caller, async (change) => {
      await lockRecipient(change, path.recipientId);
      const latest = await findLatest(change.db, caller.tenantId, path);
      if (latest.revokedAt) throw new Refused('consent.revoked');
      await change.db.consent.updateMany({
        where: { id: path.id, isLatest: true },
        data: { isLatest: false },
      });
      return this.addVersion(change, { ...path, version: latest.version + 1 }, terms);
    });
  }

  revoke(caller: Caller, path: ConsentPath): Promise<ConsentView> {
    return this.sagas.commit(caller, async (change) => {
      await lockRecipient(change, path.recipientId);
      const latest = await findLatest(change.db, caller.tenantId, path);
      if (latest.revokedAt) return viewConsent(latest);
      const { id, version, category, recipientId } = latest;
      const revokedAt = new Date();
      await change.db.consent.updateMany({ where: { id, version }, data: { revokedAt } });
      change.emit(
        consentRevoked.of(
          { recipient_id: recipientId, consent_id: id, version, category },
          revokedAt,
        ),
      );
      await this.sagas.reviewLegsOf(change, recipientId);
      return viewConsent({ ...latest, revokedAt });
    });
  }

  async read({ tenantId }: Caller, path: ConsentPath): Promise<ConsentView> {
    return viewConsent(await findLatest(this.db, tenantId, path));
  }

  async list(
    { tenantId }: Caller,
    recipientId: string,
    query: PageRequest,
  ): Promise<Page<ConsentView>> {
    await findRecipient(this.db, tenantId, recipientId);
    const where = { tenantId, recipientId, isLatest: true, id: { lt: query.cursor } };
    const rows = await this.db.consent.findMany({ where, ...newestFirst(query) });
    return toPage(rows, query.limit, { view: viewConsent, position: byId });
  }

  async versions(
    { tenantId }: Caller,
    path: ConsentPath,
    { limit, cursor }: PageRequest<number>,
  ): Promise<Page<ConsentView>> {
    await findLatest(this.db, tenantId, path);
    const where = { ...path, tenantId, version: { lt: cursor } };
    const rows = await this.db.consent.findMany({
      where,
      orderBy: { version: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view: viewConsent, position: (row) => String(row.version) });
  }

  private async addVersion(
    change: Change<Db>,
    key: ConsentPath & { version: number },
    terms: ConsentTerms,
  ): Promise<ConsentView> {
    const { category, conditions, address, geofence, valid_until: validUntil = null } = terms;
    const createdAt = new Date();
    const validFrom = terms.valid_from ?? createdAt;
    if (validUntil && validUntil <= validFrom) throw new Refused('consent.empty_period');
    const place = address ? { address } : { geofence };
    const row = await change.db.consent.create({
      data: {
        ...key,
        tenantId: change.origin.tenantId,
        isLatest: true,
        category,
        place,
        conditions,
        validFrom,
        validUntil,
        createdAt,
      },
    });
    const about = {
      recipient_id: key.recipientId,
      consent_id: key.id,
      version: key.version,
      category,
    };
    change.emit(
      consentGranted.of(
        { ...about, valid_from: validFrom.toISOString(), valid_until: iso(validUntil) },
        createdAt,
      ),
    );
    await this.sagas.reviewLegsOf(change, key.recipientId);
    return viewConsent(row);
  }
}
