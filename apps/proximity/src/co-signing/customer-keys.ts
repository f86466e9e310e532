import { enforce, found, newId, Refused } from '@doorstep/kernel';
import { customerKeyChanged, sessionCoSigned } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { coSignature, faultOfCoSignature, uncompressedPoint } from '@doorstep/receipt';
import { type Caller, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { requireOrder, sessionsOfLink } from '../access.js';
import { Database, type Db } from '../database.js';
import type { CustomerKey } from '../generated/client.js';
import { DoorstepStore } from '../proofs/doorstep-store.js';
import { stillOpen } from '../sessions/domain/session.js';
import { saveCoSignature } from '../sessions/session-store.js';
import { logKey, storedRecordOf } from './key-records.js';
import {
  type CoSigned,
  type CoSigning,
  type CustomerKeyQuery,
  type CustomerKeyView,
  customerKeyView,
  type NewCustomerKey,
} from './schemas.js';

const MAX_KEYS = 20;

function view(row: CustomerKey): CustomerKeyView {
  return customerKeyView.parse({
    ...row,
    customer_id: row.customerId,
    public_key: row.publicKey,
    credential_id: row.credentialId,
    rp_id: row.rpId,
    registered_at: row.registeredAt.toISOString(),
  });
}

function ownerOf(
  { tenantId, link, subject }: Caller,
  customerId: string,
): Pick<CustomerKey, 'tenantId' | 'customerId' | 'deliveryId'> {
  if (link && (link.customerId ?? customerId) !== customerId)
    throw new Refused('link.other_customer');
  return { tenantId, customerId, deliveryId: link && link.customerId === null ? subject : null };
}

@Injectable()
export class CustomerKeys {
  constructor(
    private readonly db: Database,
    private readonly store: DoorstepStore,
    private readonly writes: WritePath<Db>,
  ) {}

  /** A link adds only a customer's first key. Otherwise a forwarded link could sign in their name. */
  register(caller: Caller, body: NewCustomerKey): Promise<CustomerKeyView> {
    const { kind, curve } = body;
    const owner = ownerOf(caller, body.customer_id);
    const point = uncompressedPoint({ curve, publicKey: body.public_key });
    if (point === null) throw new Refused('driver_key.not_on_curve', { curve });
    if (caller.link?.open === false) throw new Refused('link.delivery_over');
    return this.writes.commit(caller, async (change) => {
      const { db } = change;
      await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${JSON.stringify(owner)}, 0))`;
      const keys = await db.customerKey.findMany({ where: owner });
      const same = keys.find((key) => key.publicKey === point);
      if (same) return view(same);
      const limit = caller.link ? 1 : MAX_KEYS;
      if (keys.length >= limit) throw new Refused('customer_key.no_more', { limit });
      const passkey = { credentialId: body.credential_id, rpId: body.rp_id };
      const row = await db.customerKey.create({
        data: {
          id: newId(),
          ...owner,
          kind,
          curve,
          publicKey: point,
          ...passkey,
          registeredAt: new Date(),
        },
      });
      await logKey(change, row, row.registeredAt);
      return view(row);
    });
  }

  async list(
    caller: Caller,
    { customer_id, cursor, limit }: CustomerKeyQuery,
  ): Promise<Page<CustomerKeyView>> {
    const rows = await this.db.customerKey.findMany({
      where: { ...ownerOf(caller, customer_id), id: { gt: cursor } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view, position: ({ id }) => id });
  }

  remove(caller: Caller, id: string): Promise<CustomerKeyView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const where = { id, tenantId: caller.tenantId };
      const row = found(await db.customerKey.findFirst({ where }), 'customer_key.not_found');
      await db.customerKey.deleteMany({ where });
      emit(
        customerKeyChanged.of(
          { customer_key_id: id, customer_id: row.customerId, change: 'removed' },
          new Date(),
        ),
      );
      return view(row);
    });
  }

  coSign(caller: Caller, sessionId: string, body: CoSigning): Promise<CoSigned> {
    const { customer_key_id, dp_id, ...answered } = body;
    return this.writes.commitStatement<CoSigned>(caller, async () => {
      const { session } = found(
        await this.store.load({ tenantId: caller.tenantId, sessionId }),
        'session.not_found',
      );
      requireOrder(caller, session.orderId);
      const reached = { where: { id: sessionId, AND: sessionsOfLink(caller) } };
      if (caller.link && (await this.db.session.count(reached)) === 0) {
        throw new Refused('session.not_found');
      }
      const now = new Date();
      enforce(stillOpen(session, now));
      const where = { ...ownerOf(caller, session.customerId), id: customer_key_id };
      const row = found(await this.db.customerKey.findFirst({ where }), 'customer_key.not_found');
      const key = view(row);

      const { kind, public_key, curve, rp_id, registered_at: key_registered_at } = key;
      const offered =
        kind === 'passkey' ? { ...answered, rp_id } : { signature: answered.signature };
      const signature = coSignature.safeParse({
        kind,
        public_key,
        curve,
        key_registered_at,
        ...offered,
      }).data;
      const handover = { session_id: sessionId, order_id: session.orderId, dp_id };
      const fault = signature
        ? faultOfCoSignature(signature, handover)
        : 'a passkey needs authenticator_data and client_data_json';
      if (!signature || fault) throw new Refused('co_signature.invalid', { fault });
      // A key that 0.1.0 stored has no record yet.
      const key_record =
        storedRecordOf(row) ??
        (await this.writes.commit({ ...caller, idempotency: undefined }, (change) =>
          logKey(change, row, now),
        ));
      return {
        ...saveCoSignature(sessionId, { dpId: dp_id, signature: { ...signature, key_record } }),
        facts: [sessionCoSigned.of({ ...handover, customer_key_id: key.id, kind }, now)],
        answer: { session_id: sessionId, dp_id, kind },
      };
    });
  }
}
