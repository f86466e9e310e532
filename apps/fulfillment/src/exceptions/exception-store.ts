import { newId } from '@doorstep/kernel';
import { exceptionRaised, exceptionResolved } from '@doorstep/messages';
import type { Change } from '@doorstep/messaging';
import type { Db } from '../database.js';
import { type ExceptionKind, type Leg, legReference, type Step } from '../legs/domain/leg.js';

/** These need no operator once the leg has got past them by itself. */
function resolvedByProgress(leg: Leg): ExceptionKind[] {
  const isPaid = leg.payment === 'settled' && leg.refunding === 0n;
  return [
    ...(leg.outcome === 'delivered' ? (['handoff_overdue', 'handoff_locked'] as const) : []),
    ...(isPaid ? (['payment_unconfirmed'] as const) : []),
  ];
}

/** Keeps the operator's queue in step with a leg. Each kind of trouble is in it once at a time. */
export async function updateQueue(
  { db, origin, emit }: Change<Db>,
  { leg, troubles }: Step,
): Promise<void> {
  const past: string[] = resolvedByProgress(leg);
  if (troubles.length + past.length === 0) return;
  const now = new Date();
  const open = await db.legException.findMany({ where: { legId: leg.id, resolvedAt: null } });
  for (const { id } of open.filter(({ code }) => past.includes(code))) {
    await db.legException.update({ where: { id }, data: { resolvedAt: now } });
    emit(
      exceptionResolved.of(
        { ...legReference(leg, 'passed_by_itself'), exception_id: id, by_operator: false },
        now,
      ),
    );
  }
  for (const code of new Set(troubles)) {
    if (open.some((each) => each.code === code)) continue;
    const id = newId();
    await db.legException.create({
      data: { id, tenantId: origin.tenantId, legId: leg.id, code, raisedAt: now },
    });
    emit(exceptionRaised.of({ ...legReference(leg, code), exception_id: id }, now));
  }
}
