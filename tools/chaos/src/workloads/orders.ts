import type { Receipt } from '@doorstep/sdk';
import { dispatchOrder, hireDriver, proveWithRetries } from '@doorstep/testing';
import { checkAnchors } from '../checks/anchors.js';
import { exactlyOnce, noneLost } from '../checks/finding.js';
import { type Cluster, PATIENCE_MS } from '../cluster.js';
import { announcedOnce, WHOLE_PAGES, type Workload } from './workload.js';

const STORY = ['delivery.created', 'delivery.assigned', 'delivery.dispatched', 'proof.verified'];

/** Delivery orders, each taken to the door and proved. */
export async function orders(cluster: Cluster): Promise<Workload> {
  const { client } = cluster;
  const device = await hireDriver(client, 'north');
  const proved: { ref: string; id: string; proof: string }[] = [];
  const receipts = new Map<string, Receipt>();

  return {
    name: 'orders and proofs',
    clients: 8,
    restMs: 800,
    async step(ref, random) {
      const id = await dispatchOrder(client, device, ref);
      proved.push({ ref, id, proof: await proveWithRetries(client, device, ref, PATIENCE_MS) });

      // A receipt in a customer's hands must outlast the loss of its block.
      const earlier = proved.at(-random.between(1, 40));
      if (!earlier || receipts.has(earlier.proof)) return;
      const answer = await client.call('GET /deliveries/{event_id}/receipt', {
        path: { event_id: earlier.proof },
      });
      if ('record' in answer) receipts.set(earlier.proof, answer);
    },
    async check(recorder) {
      const query = WHOLE_PAGES;
      const kept = await Array.fromAsync(client.each('GET /delivery-orders', { query }));
      const proofs = await Array.fromAsync(client.each('GET /deliveries', { query }));
      const refs = proved.map(({ ref }) => ref);
      return [
        ...exactlyOnce(
          'delivery orders',
          proved.map(({ ref, id }) => `${ref} as ${id}`),
          kept.map(({ order_id, id }) => `${order_id} as ${id}`),
        ),
        ...exactlyOnce(
          'proofs',
          proved.map(({ ref, proof }) => `${ref} by ${proof}`),
          proofs.map(({ order_id, event_id }) => `${order_id} by ${event_id}`),
        ),
        noneLost(
          'orders that their proof closed',
          proved.map(({ ref, proof }) => `${ref} delivered by ${proof}`),
          kept.map((each) => `${each.order_id} ${each.status} by ${String(each.proof_event_id)}`),
        ),
        ...announcedOnce(recorder.changes(), [...STORY, 'delivery.confirmed'], 'order_id', refs),
        ...(await checkAnchors(
          cluster,
          proved.map(({ proof }) => proof),
          receipts,
        )),
      ];
    },
  };
}
