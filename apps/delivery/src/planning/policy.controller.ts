import { dispatchPolicyChanged } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Calling, Resource, Route } from '@doorstep/service';
import { Body, Get, Put } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { supersedeSuggestions } from '../trips/trip-store.js';
import { DEFAULT_POLICY, type Policy } from './domain/snapshot.js';
import { policy, readPolicy } from './policy.js';

const answer = policy.meta({ id: 'DispatchPolicy' });

@Resource('dispatch-policy', 'Trips')
export class DispatchPolicyController {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
  ) {}

  @Get()
  @Route({ allow: ['operator', 'auditor'], summary: 'Read how orders get their drivers', answer })
  read(@Calling() { tenantId }: Caller): Promise<Policy> {
    return readPolicy(this.db, tenantId);
  }

  @Put()
  @Route({
    allow: ['operator'],
    summary: 'Set how orders get their drivers. What is left out stays.',
    answer,
  })
  set(
    @Calling() caller: Caller,
    @Body({ schema: policy.partial() }) changes: Partial<Policy>,
  ): Promise<Policy> {
    const { tenantId } = caller;
    return this.writes.commit(caller, async (change) => {
      const [row] = await change.db.$queryRaw<{ policy: unknown }[]>`
        INSERT INTO dispatch_policies AS kept (tenant_id, policy)
        VALUES (${tenantId}::uuid, ${JSON.stringify({ ...DEFAULT_POLICY, ...changes })}::jsonb)
        ON CONFLICT (tenant_id) DO UPDATE SET policy = kept.policy || ${JSON.stringify(changes)}::jsonb
        RETURNING policy`;
      const saved = policy.parse(row?.policy);
      if (saved.mode !== 'suggest') await supersedeSuggestions(change, { except: [] });
      change.emit(dispatchPolicyChanged.of({ tenant_id: tenantId, mode: saved.mode }, new Date()));
      return saved;
    });
  }
}
