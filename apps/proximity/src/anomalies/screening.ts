import { newId } from '@doorstep/kernel';
import { proofFlagged, proofVerified } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import { placeOf, screen } from './domain/rules.js';
import {
  loadProofs,
  loadRelatedProofs,
  type NewFlag,
  saveFlags,
  savePlaces,
} from './screening-store.js';

/** Looks at each proof after it was acknowledged, so that no rule can slow a door or refuse one. */
@Controller()
export class Screening {
  constructor(private readonly writes: WritePath<Db>) {}

  @ConsumesBatch(proofVerified)
  screen(received: Received<typeof proofVerified>[]): Promise<void> {
    return this.writes.consumeAllInSql(received, async ({ db, events, changeFor }) => {
      const causes = new Map(events.map((event) => [event.payload.proof_event_id, event]));
      const screened = await loadProofs(db, [...causes.keys()]);
      await savePlaces(
        db,
        screened.flatMap((proof) => {
          const place = placeOf(proof);
          return place ? { ...place, id: proof.id } : [];
        }),
      );
      const around = new Map(
        (await loadRelatedProofs(db, [...causes.keys()])).map((each) => [each.id, each]),
      );

      const [flags, hasty, raisedAt] = [new Array<NewFlag>(), new Set<string>(), new Date()];
      for (const proof of screened) {
        const [cause, others] = [causes.get(proof.id), around.get(proof.id)];
        if (!cause || !others) continue;
        const [{ tenantId }, { orderId, dpId }] = [cause.origin, proof];
        for (const { rule, detail } of screen(proof, others)) {
          if (others.flaggedRules.includes(rule)) continue;
          if (rule === 'quick_succession') {
            // A block of flats would otherwise fill the queue.
            if (others.isKnownHasty || hasty.has(tenantId + dpId)) continue;
            hasty.add(tenantId + dpId);
          }
          const id = newId();
          flags.push({ id, tenantId, proofId: proof.id, orderId, dpId, rule, detail, raisedAt });
          const about = {
            flag_id: id,
            proof_event_id: proof.id,
            order_id: orderId,
            dp_id: dpId,
            rule,
          };
          changeFor(cause).emit(proofFlagged.of(about, raisedAt));
        }
      }
      await saveFlags(db, flags);
    });
  }
}
