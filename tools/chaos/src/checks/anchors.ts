import { Registry } from '@doorstep/contracts';
import { parseVerifierKey, type Receipt, verifyReceipt } from '@doorstep/sdk';
import { ANVIL_CHAIN_ID } from '@doorstep/testing';
import pMap from 'p-map';
import type { Cluster } from '../cluster.js';
import { type Finding, finding } from './finding.js';
import { eventually } from './services.js';

/** Checks receipts as an outsider would: against the contract, and not by Doorstep's word. */
export async function checkAnchors(
  { client, chain, deployment }: Cluster,
  proofs: readonly string[],
  handedOut: ReadonlyMap<string, Receipt>,
): Promise<Finding[]> {
  const contract = deployment.service('anchoring').settings.CHAIN_CONTRACT ?? '';
  const registry = new Registry(contract, chain.provider);
  const checkpointSize = (root: Uint8Array): Promise<bigint> => registry.checkpointSize(root);
  const trust = {
    logKey: parseVerifierKey((await client.call('GET /log')).verifier_key),
    witness: { chainId: ANVIL_CHAIN_ID, contract, checkpointSize },
  };

  const check = async (
    what: string,
    ids: readonly string[],
    receiptOf: (id: string) => unknown,
  ): Promise<Finding> => {
    const open = new Set(ids);
    const faultsOf = async (id: string): Promise<string[]> => {
      const { valid, chain_checked, checks } = await verifyReceipt(await receiptOf(id), trust);
      if (valid && chain_checked && open.delete(id)) return [];
      return [`${id}: ${checks.find(({ status }) => status !== 'passed')?.detail ?? 'not valid'}`];
    };
    const faults = await eventually(async () =>
      (await pMap([...open], faultsOf, { concurrency: 4 })).flat(),
    );
    return finding('Every proof is anchored', what, ids.length, faults);
  };
  return [
    await check('receipts that verify against the chain', proofs, (event_id) =>
      client.call('GET /deliveries/{event_id}/receipt', { path: { event_id } }),
    ),
    await check('receipts from during the run that still do', [...handedOut.keys()], (id) =>
      handedOut.get(id),
    ),
  ];
}
