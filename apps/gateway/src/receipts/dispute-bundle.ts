import { Refused } from '@doorstep/kernel';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { zipSync } from 'fflate';
import { z } from 'zod';
import { Services } from '../routing/services.js';
import { Receipts } from './receipts.js';

const dispute = z.looseObject({ order_id: z.string() });
const withId = z.looseObject({ id: z.string() });
const evidence = z.looseObject({ hash: z.string(), media_type: z.string() });

const GUIDE = `Each receipt can be checked without the operator's servers:

  npx doorstep verify receipts/ID.json --log-key KEY --evidence evidence/FILE

log.json repeats the log's key and contract, but take them from a source that you trust.
The trail and the delivery order rest on the operator's word. Each audit entry has a receipt of its
own, at /api/v1/audit/ID/receipt. A receipt that says "pending" was not anchored yet.
`;

/** All that three services hold about a disputed order, as one zip file. */
@Injectable()
export class DisputeBundle {
  constructor(
    private readonly services: Services,
    private readonly receipts: Receipts,
  ) {}

  async of(asker: Caller, id: string): Promise<Uint8Array> {
    // The bundle will be handed to others, so it shows no more than an auditor may see.
    const caller = { ...asker, role: 'auditor' } as const;
    const { services } = this;
    const files: Record<string, Uint8Array> = { 'README.txt': Buffer.from(GUIDE) };
    const add = (name: string, value: unknown): void => {
      files[`${name}.json`] = Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
    };
    const disputed = dispute.parse(
      await services.read('proximity', caller, `/api/v1/disputes/${id}`),
    );
    const ofOrder = (path: string): string =>
      `/api/v1/${path}?order_id=${encodeURIComponent(disputed.order_id)}`;
    add('dispute', disputed);
    add('log', await services.read('anchoring', caller, '/api/v1/log'));
    add('audit', await services.readAll('anchoring', caller, ofOrder('audit')));
    add('flags', await services.readAll('proximity', caller, ofOrder('proof-flags')));

    for (const proof of withId
      .array()
      .parse(await services.readAll('proximity', caller, ofOrder('deliveries')))) {
      add(
        `receipts/${proof.id}`,
        (await this.receipts.receipt(caller, proof.id)) ?? {
          event_id: proof.id,
          status: 'pending',
        },
      );
    }
    for (const { hash, media_type } of evidence
      .array()
      .parse(await services.readAll('proximity', caller, ofOrder('evidence')))) {
      const { statusCode, body } = await services.send('proximity', caller, {
        method: 'GET',
        path: `/api/v1/evidence/${hash}`,
      });
      const bytes = await body.bytes();
      if (statusCode !== 200) throw new Refused('unavailable', { part: 'evidence' });
      files[`evidence/${hash.slice(-64)}.${media_type.slice('image/'.length)}`] = bytes;
    }
    // Delivery takes shorter order ids than Proximity, and so has no order under a longer one.
    const isKnown =
      services.deployed.includes('delivery') && Array.from(disputed.order_id).length <= 50;
    const orders = isKnown
      ? await services.readAll('delivery', caller, ofOrder('delivery-orders'))
      : [];
    for (const order of withId.array().parse(orders)) {
      add(`deliveries/${order.id}/order`, order);
      add(
        `deliveries/${order.id}/trail`,
        await services.readAll(
          'delivery',
          caller,
          `/api/v1/delivery-orders/${order.id}/trail?limit=1000`,
        ),
      );
    }
    // Photos do not shrink, and compressing them would block other requests.
    return zipSync(files, { level: 0 });
  }
}
