import { found, freeText, handle, Refused, text, timestamp } from '@doorstep/kernel';
import { ANOMALIES, proofFlagReviewed } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  pageQuery,
  Resource,
  Route,
  toPage,
} from '@doorstep/service';
import { Body, Get, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Db } from '../database.js';
import type { ProofFlag } from '../generated/client.js';

const status = z.enum(['open', 'confirmed', 'dismissed']);

const flagQuery = pageQuery(z.guid()).extend({
  status: status.optional(),
  dp_id: handle.optional(),
  order_id: text(128).optional(),
  proof_event_id: z.guid().optional(),
});
const review = z.object({ status: status.exclude(['open']), note: freeText(1000).nullish() });

const flagView = z
  .object({
    id: z.guid(),
    proof_event_id: z.guid(),
    order_id: z.string(),
    dp_id: z.string(),
    rule: z.enum(ANOMALIES),
    detail: z.string(),
    status,
    note: z.string().nullable(),
    raised_at: timestamp,
    reviewed_at: timestamp.nullable(),
  })
  .meta({ id: 'ProofFlag' });
type FlagView = z.output<typeof flagView>;

function view(row: ProofFlag): FlagView {
  return flagView.parse({
    ...row,
    proof_event_id: row.proofId,
    order_id: row.orderId,
    dp_id: row.dpId,
    raised_at: row.raisedAt.toISOString(),
    reviewed_at: row.reviewedAt?.toISOString() ?? null,
  });
}

@Resource('proof-flags', 'Flags and disputes')
export class FlagsController {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  @Get()
  @Route({
    allow: ['operator', 'auditor'],
    summary: 'List the proofs that look odd, newest first',
    answer: pageOf(flagView),
  })
  async list(
    @Calling() { tenantId }: Caller,
    @Query({ schema: flagQuery }) query: z.output<typeof flagQuery>,
  ): Promise<Page<FlagView>> {
    const { dp_id: dpId, order_id: orderId, proof_event_id: proofId, cursor, limit } = query;
    const rows = await this.db.proofFlag.findMany({
      where: { tenantId, status: query.status, dpId, orderId, proofId, id: { lt: cursor } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, { view, position: ({ id }) => id });
  }

  @Post(':id/review')
  @Route({ allow: ['operator'], summary: 'Confirm or dismiss a flag', answer: flagView })
  review(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: review }) body: z.output<typeof review>,
  ): Promise<FlagView> {
    return this.writes.commit(caller, async ({ db, emit }) => {
      const [where, reviewedAt] = [{ id, tenantId: caller.tenantId }, new Date()];
      const { count } = await db.proofFlag.updateMany({
        where: { ...where, status: 'open' },
        data: { ...body, reviewedAt },
      });
      const flag = view(found(await db.proofFlag.findFirst({ where }), 'flag.not_found'));
      if (count === 0) throw new Refused('flag.reviewed', { status: flag.status });
      const { proof_event_id, order_id, dp_id, rule } = flag;
      emit(
        proofFlagReviewed.of(
          { flag_id: id, proof_event_id, order_id, dp_id, rule, status: body.status },
          reviewedAt,
        ),
      );
      return flag;
    });
  }
}
