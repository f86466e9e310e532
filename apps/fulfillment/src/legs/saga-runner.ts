import { MINUTE_MS, SECOND_MS } from '@doorstep/kernel';
import { isOutage, type Loop, type Origin } from '@doorstep/messaging';
import { Jobs, LOGGER, type Logger } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { CallbackBodies } from '../callbacks/callback-bodies.js';
import { translate } from '../callbacks/from-providers.js';
import { Database } from '../database.js';
import { Sagas } from './sagas.js';

const LEGS_A_ROUND = 32;
const AT_ONCE = 4;

/** Moves legs on by stored callbacks and by timers. Both are rows, so a restart loses neither. */
@Injectable()
export class SagaRunner {
  private readonly loop: Loop;
  /** Legs whose last step threw, and until when they are passed over so as not to hold others up. */
  private readonly resting = new Map<string, number>();

  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
    private readonly bodies: CallbackBodies,
    @Inject(LOGGER) private readonly logger: Logger,
    jobs: Jobs,
  ) {
    this.loop = jobs.every('advance-legs', SECOND_MS, () => this.round());
  }

  wake(): void {
    this.loop.wake();
  }

  /** What is done for a leg later carries its request's correlation id, so the story is one. */
  async originFor(legId: string, actor: Origin['actor']): Promise<Origin> {
    const select = { tenantId: true, correlationId: true };
    const { request } = await this.db.leg.findUniqueOrThrow({
      where: { id: legId },
      select: { request: { select } },
    });
    return { ...request, actor };
  }

  /** Applies the callbacks that wait for a leg, in the order in which they came. */
  async catchUp(legId: string): Promise<void> {
    const waiting = await this.db.callback.findMany({
      where: { legId, status: 'pending' },
      orderBy: { id: 'asc' },
    });
    for (const callback of waiting) {
      const { id, providerId } = callback;
      await this.sagas.commit(
        await this.originFor(legId, { role: 'provider', id: providerId }),
        async (change) => {
          const held = await this.sagas.lock(change, legId);
          if ((await change.db.callback.count({ where: { id, status: 'pending' } })) === 0) return;
          const input = translate(providerId, callback.type, this.bodies.payloadOf(callback));
          const mattered = input !== null && (await this.sagas.apply(change, held, input)).mattered;
          await change.db.callback.update({
            where: { id },
            data: { status: mattered ? 'applied' : 'ignored' },
          });
        },
      );
    }
  }

  private async round(): Promise<number> {
    for (const [id, until] of this.resting) if (until < Date.now()) this.resting.delete(id);
    const resting = [...this.resting.keys()];
    const rows = await this.db.$queryRaw<{ id: string; is_due: boolean }[]>`
      SELECT id, bool_or(is_due) AS is_due FROM (
        (SELECT leg_id AS id, false AS is_due FROM callbacks
         WHERE status = 'pending' AND leg_id <> ALL (${resting}::uuid[]) ORDER BY callbacks.id LIMIT ${LEGS_A_ROUND})
        UNION ALL
        (SELECT id, true FROM legs
         WHERE due_at <= ${new Date()} AND id <> ALL (${resting}::uuid[]) ORDER BY due_at LIMIT ${LEGS_A_ROUND})
      ) AS work GROUP BY id`;
    const queue = rows.values();
    const worker = async (): Promise<void> => {
      for (const row of queue) await this.moveOn(row.id, row.is_due);
    };
    await Promise.all(Array.from({ length: AT_ONCE }, worker));
    return rows.length > 0 ? 0 : SECOND_MS;
  }

  /** An answer that was stored in time beats the timer, however late both are handled. */
  private async moveOn(legId: string, isDue: boolean): Promise<void> {
    try {
      await this.catchUp(legId);
      if (!isDue) return;
      await this.sagas.commit(
        await this.originFor(legId, { role: 'system', id: 'timer' }),
        async (change) => {
          await this.sagas.apply(change, await this.sagas.lock(change, legId), { type: 'timer' });
        },
      );
    } catch (error) {
      this.resting.set(legId, Date.now() + (isOutage(error) ? SECOND_MS : MINUTE_MS));
      this.logger.error({ err: error, leg_id: legId }, 'a leg could not be moved on');
    }
  }
}
