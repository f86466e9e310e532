import { enforce, found, newId, Refused } from '@doorstep/kernel';
import { providerChanged, providerExamined } from '@doorstep/messages';
import { systemOrigin, WritePath } from '@doorstep/messaging';
import {
  type Caller,
  Jobs,
  LOGGER,
  type Logger,
  OutboundQueue,
  type OutboundWork,
  type Page,
  type PageRequest,
  toPage,
  WebhookSender,
} from '@doorstep/service';
import { type BeforeApplicationShutdown, Inject, Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { byId, iso, newestFirst } from '../fields.js';
import type { Certification } from '../generated/client.js';
import { requireStage, stageAfterCertification } from '../providers/domain/provider.js';
import { Keys } from '../providers/keys.js';
import { findProvider, lockProvider, withKeys } from '../providers/provider-store.js';
import { profile } from '../providers/schemas.js';
import { type CheckResults, checkResults, FLEET_RESULTS, runChecks } from './harness.js';
import { Sandbox } from './sandbox.js';
import type { Report } from './schemas.js';
import { deliveryScript, paymentScript } from './scripts.js';

function toReport({
  id,
  providerId,
  status,
  checks,
  createdAt,
  finishedAt,
}: Certification): Report {
  return {
    id,
    provider_id: providerId,
    status,
    checks: checkResults.parse(checks),
    created_at: createdAt.toISOString(),
    finished_at: iso(finishedAt),
  };
}

@Injectable()
export class Certifications implements BeforeApplicationShutdown {
  private readonly lanes: OutboundQueue<Certification>;

  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly keys: Keys,
    private readonly sender: WebhookSender,
    @Inject(LOGGER) logger: Logger,
    jobs: Jobs,
  ) {
    const work: OutboundWork<Certification> = {
      name: 'certify-providers',
      receiverOf: (row) => row.tenantId,
      findDue: (take, full) =>
        db.certification.findMany({
          where: { dueAt: { lte: new Date() }, tenantId: { notIn: full } },
          orderBy: { dueAt: 'asc' },
          take,
        }),
      postpone: (where, dueAt) => db.certification.updateMany({ where, data: { dueAt } }),
      attempt: async (row, stopping) => {
        try {
          await this.finish(row, await this.run(row, stopping));
        } catch (error) {
          // A run that a shutdown cut short says nothing of the provider, and starts again.
          if (!stopping.aborted) throw error;
          const where = { id: row.id, status: 'running' } as const;
          await db.certification.updateMany({ where, data: { dueAt: new Date() } });
        }
      },
    };
    this.lanes = new OutboundQueue(work, jobs, logger);
  }

  async start(caller: Caller, providerId: string, waitSeconds: number): Promise<Report> {
    await findProvider(this.db, caller, providerId);
    const started = await this.writes.commit(caller, async (change) => {
      const { tenantId, kind, stage, revision, dailyCap, sandboxUrl } = await lockProvider(
        change,
        providerId,
      );
      enforce(requireStage('examined', stage));
      if (kind !== 'fleet' && sandboxUrl === null) throw new Refused('provider.no_sandbox');
      if (await change.db.certification.count({ where: { providerId, status: 'running' } }))
        throw new Refused('provider.certification_running');
      const now = new Date();
      change.emit(
        providerChanged.of(
          {
            provider_id: providerId,
            kind,
            stage,
            daily_cap: dailyCap,
            rule: 'certification_started',
          },
          now,
        ),
      );
      const data = {
        id: newId(),
        tenantId,
        providerId,
        revision,
        waitSeconds,
        checks: [],
        dueAt: now,
        createdAt: now,
      };
      return toReport(
        await change.db.certification.create({ data: { ...data, status: 'running' } }),
      );
    });
    this.lanes.wake();
    return started;
  }

  async read(caller: Caller, providerId: string, id: string): Promise<Report> {
    await findProvider(this.db, caller, providerId);
    return toReport(
      found(
        await this.db.certification.findFirst({ where: { id, providerId } }),
        'provider.certification_not_found',
      ),
    );
  }

  async list(caller: Caller, providerId: string, query: PageRequest): Promise<Page<Report>> {
    await findProvider(this.db, caller, providerId);
    const rows = await this.db.certification.findMany({
      where: { providerId, id: { lt: query.cursor } },
      ...newestFirst(query),
    });
    return toPage(rows, query.limit, { view: toReport, position: byId });
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.lanes.stop();
  }

  private async run(
    { providerId, waitSeconds }: Certification,
    stopping: AbortSignal,
  ): Promise<CheckResults> {
    const { db, sender } = this;
    const provider = await db.provider.findUniqueOrThrow({
      where: { id: providerId },
      include: withKeys(),
    });
    if (provider.kind === 'fleet') return FLEET_RESULTS;
    const script = (provider.kind === 'payment' ? paymentScript : deliveryScript)(
      profile.parse(provider.profile),
    );
    const secrets = this.keys.of(provider, 'calls');
    const results = await runChecks(
      new Sandbox({ db, sender, provider, secrets, waitSeconds, stopping }),
      script,
    );
    stopping.throwIfAborted();
    return results;
  }

  private finish(
    { id, tenantId, providerId, revision }: Certification,
    checks: CheckResults,
  ): Promise<void> {
    return this.writes.commit(systemOrigin('certification', tenantId), async (change) => {
      const provider = await lockProvider(change, providerId);
      const [now, where] = [new Date(), { id, status: 'running' } as const];
      if (provider.revision !== revision) {
        // Its URLs changed meanwhile, so the new ones are still to be tested.
        await change.db.certification.updateMany({
          where,
          data: { revision: provider.revision, dueAt: now },
        });
        return;
      }
      const passed = checks.every(({ outcome }) => outcome !== 'failed');
      const { count } = await change.db.certification.updateMany({
        where,
        data: { status: passed ? 'passed' : 'failed', checks, dueAt: null, finishedAt: now },
      });
      if (count === 0) return;
      const stage = stageAfterCertification(provider.stage, passed);
      await change.db.provider.update({ where: { id: providerId }, data: { stage } });
      change.emit(
        providerExamined.of(
          { provider_id: providerId, kind: provider.kind, stage, certification_id: id, passed },
          now,
        ),
      );
    });
  }
}
