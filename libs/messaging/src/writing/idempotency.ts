import { isRecord, Refused } from '@doorstep/kernel';
import type pg from 'pg';
import type { Origin } from './origin.js';
import type { Vault } from './vault.js';

interface Answered<T> {
  readonly answer: T;
}

/** One request's hold on its Idempotency-Key. Keys are private to the API key that sent them. */
export class Claim {
  private constructor(
    private readonly identity: readonly [tenantId: string, actorId: string, key: string],
    private readonly fingerprint: Buffer,
    private readonly vault: Vault,
  ) {}

  static of({ tenantId, actor, idempotency }: Origin, vault: Vault): Claim | null {
    if (!idempotency) return null;
    return new Claim([tenantId, actor.id, idempotency.key], idempotency.fingerprint, vault);
  }

  /**
   * The statement that takes `columns` as its parameters, numbered from `first`. It waits for a
   * request that is running under the same key, and fails if that one commits.
   */
  static insert(first: number, condition = 'true'): string {
    return `
      INSERT INTO messaging.idempotency (tenant_id, actor_id, key, fingerprint, answer)
      SELECT $${first}::uuid, $${first + 1}::text, $${first + 2}::text,
        $${first + 3}::bytea, $${first + 4}::bytea
      WHERE ${condition}`;
  }

  static readonly saveAnswer = `
    UPDATE messaging.idempotency SET fingerprint = $4, answer = $5
    WHERE tenant_id = $1::uuid AND actor_id = $2 AND key = $3`;

  static isTaken(error: unknown): boolean {
    return isRecord(error) && error.constraint === 'idempotency_claim';
  }

  columns(result?: { answer: unknown }): unknown[] {
    const sealed = result ? this.vault.seal(this.context, JSON.stringify(result)) : null;
    return [...this.identity, this.fingerprint, sealed];
  }

  /** What the first request under this key was answered, if there was one. */
  async firstAnswer<T>(pool: pg.Pool): Promise<Answered<T> | null> {
    const { rows } = await pool.query<{ fingerprint: Buffer; answer: Buffer }>(
      `SELECT fingerprint, answer FROM messaging.idempotency
       WHERE tenant_id = $1 AND actor_id = $2 AND key = $3`,
      [...this.identity],
    );
    const [first] = rows;
    if (!first) return null;
    if (!first.fingerprint.equals(this.fingerprint)) throw new Refused('idempotency_key_reused');
    return JSON.parse(this.vault.open(this.context, first.answer)) as Answered<T>;
  }

  private get context(): string {
    return `answer:${this.identity.join(':')}`;
  }
}
