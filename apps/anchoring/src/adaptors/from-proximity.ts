import { driverKeyRegistered, proofVerified } from '@doorstep/messages';
import { ConsumesBatch, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import { Sealer } from '../application/sealer.js';
import type { Db } from '../store/database.js';
import { appendEntries, type NewEntry } from '../store/tree.js';

const EVENTS = [driverKeyRegistered, proofVerified];
type RecordEvent = Received<(typeof EVENTS)[number]>;

function toEntry({ origin, payload }: RecordEvent): NewEntry {
  return { tenantId: origin.tenantId, hash: Buffer.from(payload.record_hash, 'hex') };
}

@Controller()
export class FromProximity {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly sealer: Sealer,
  ) {}

  @ConsumesBatch(...EVENTS)
  async append(received: RecordEvent[]): Promise<void> {
    let size = 0n;
    await this.writes.consumeAll(received, async ({ db, events }) => {
      size = await appendEntries(db, events.map(toEntry));
    });
    this.sealer.logGrewTo(size);
  }
}
