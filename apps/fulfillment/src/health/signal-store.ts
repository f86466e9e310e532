import { MINUTE_MS, newId } from '@doorstep/kernel';
import type { Db } from '../database.js';
import type { Signal } from './domain/signals.js';

export async function recordSignals(
  db: Db,
  tenantId: string,
  signals: readonly Signal[],
): Promise<void> {
  if (signals.length === 0) return;
  await db.signal.createMany({
    data: signals.map((signal) => ({ ...signal, id: newId(), tenantId, at: new Date() })),
  });
}

/** Anyone can cause these, so those of one minute share a row. */
export async function countFailedSignature(
  db: Db,
  provider: { id: string; tenantId: string },
): Promise<void> {
  const id = `${provider.id}/${Math.floor(Date.now() / MINUTE_MS)}`;
  await db.$executeRaw`
    INSERT INTO signals (id, tenant_id, provider_id, kind, at)
    VALUES (${id}, ${provider.tenantId}::uuid, ${provider.id}::uuid, 'failed_signature', ${new Date()})
    ON CONFLICT (id) DO UPDATE SET count = signals.count + 1`;
}
