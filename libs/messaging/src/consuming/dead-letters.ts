import { newId } from '@doorstep/kernel';
import type pg from 'pg';
import type { LoggedRecord } from '../event-log.js';
import { tenantOf } from './received.js';

export interface DeadLetter {
  readonly id: string;
  readonly tenantId: string;
  readonly topic: string;
  readonly partition: number;
  readonly offset: string;
  readonly value: Buffer;
  readonly reason: string;
  readonly parkedAt: Date;
  readonly replayedAt: Date | null;
}

const MAX_REASON_LENGTH = 2000;

const SELECT = `
  SELECT id, tenant_id AS "tenantId", topic, partition, "offset", value, reason,
    parked_at AS "parkedAt", replayed_at AS "replayedAt"
  FROM messaging.dead_letters WHERE ($1::uuid IS NULL OR tenant_id = $1)`;

/** The messages that this service could not handle. A null `tenantId` reads every tenant's. */
export class DeadLetters {
  constructor(private readonly pool: pg.Pool) {}

  async park(record: LoggedRecord, reason: string): Promise<void> {
    const { topic, partition, offset, value } = record;
    const storable = reason.slice(0, MAX_REASON_LENGTH).replaceAll('\0', '');
    await this.pool.query(
      `INSERT INTO messaging.dead_letters (id, tenant_id, topic, partition, "offset", value, reason)
       VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING`,
      [newId(), tenantOf(value), topic, partition, offset, value, storable],
    );
  }

  /** Those not yet replayed, oldest first. */
  async waiting(
    tenantId: string | null,
    page: { after?: string | undefined; take: number },
  ): Promise<DeadLetter[]> {
    const { rows } = await this.pool.query<DeadLetter>(
      `${SELECT} AND replayed_at IS NULL AND ($2::uuid IS NULL OR id > $2) ORDER BY id LIMIT $3`,
      [tenantId, page.after, page.take],
    );
    return rows;
  }

  async find(tenantId: string | null, id: string): Promise<DeadLetter | undefined> {
    const { rows } = await this.pool.query<DeadLetter>(`${SELECT} AND id = $2`, [tenantId, id]);
    return rows[0];
  }

  /** A plan's statement for the write path. Its values are the id and the time. */
  static readonly markReplayed = `change AS (
    UPDATE messaging.dead_letters SET replayed_at = $2 WHERE id = $1 RETURNING id)`;
}
