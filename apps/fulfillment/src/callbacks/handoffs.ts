import { accept, enforce, found, refuse } from '@doorstep/kernel';
import { handoffAttempt } from '@doorstep/messages';
import { Vault } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';
import { Codes } from '../codes.js';
import { Database } from '../database.js';
import { partOf } from '../legs/leg-store.js';
import { SagaRunner } from '../legs/saga-runner.js';
import { Sagas } from '../legs/sagas.js';
import type { HandoffAnswer } from './schemas.js';
import { parsed, type Signed } from './signatures.js';

/** Unlike a callback, a handoff is answered at once, since a driver is waiting, and its body is not kept. */
@Injectable()
export class Handoffs {
  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
    private readonly runner: SagaRunner,
    private readonly codes: Codes,
    private readonly vault: Vault,
  ) {}

  async attempt({ provider, id, bytes, json }: Signed): Promise<HandoffAnswer> {
    const {
      leg_id,
      code: typed,
      position = null,
      conditions_met: conditionsMet,
    } = parsed(handoffAttempt, json);
    const leg = await this.db.leg.findUnique({ where: { id: leg_id } });
    const isOwn =
      leg !== null && provider.kind === 'delivery' && partOf(leg, provider.id) === 'chosen';
    found(isOwn ? leg : null, 'callback.not_your_leg', { leg_id });
    // A new price that was sent just before must count.
    await this.runner.catchUp(leg_id);

    // The webhook-id is its Idempotency-Key, so a retry gets the first answer and costs no second try.
    const idempotency = { key: id, fingerprint: this.vault.keyedHash('handoff', bytes) };
    const origin = await this.runner.originFor(leg_id, { role: 'provider', id: provider.id });
    const decision = await this.sagas.commit({ ...origin, idempotency }, async (change) => {
      const held = await this.sagas.lock(change, leg_id);
      const code =
        typed == null
          ? 'missing'
          : this.codes.matches(leg_id, typed, held.row.codeHash)
            ? 'right'
            : 'wrong';
      const input = { type: 'handoff', from: provider.id, code, position, conditionsMet } as const;
      const { refusal } = await this.sagas.apply(change, held, { type: 'provider', input });
      return refusal
        ? refuse(refusal.code, refusal.facts)
        : accept<HandoffAnswer>({ leg_id, status: 'completed' });
    });
    return enforce(decision);
  }
}
