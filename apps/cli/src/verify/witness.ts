import { connectChain, describeChainError, readChainId, Registry } from '@doorstep/contracts';
import type { Witness } from '@doorstep/receipt';
import { getAddress, isAddress } from 'ethers';
import { insistOnHttp } from '../urls.js';

export function unreachable(error: unknown): never {
  throw new Error(`The chain could not be read: ${describeChainError(error)}.`);
}

export async function connectRegistry(
  rpcUrl: string,
  address: string,
): Promise<{ chainId: Witness['chainId']; registry: Registry }> {
  insistOnHttp('--rpc', rpcUrl);
  if (!isAddress(address.toLowerCase()))
    throw new Error('--contract must be 0x and 40 hex digits.');
  const contract = getAddress(address.toLowerCase());
  const chainId = await readChainId(rpcUrl).catch(unreachable);
  return { chainId, registry: new Registry(contract, connectChain(rpcUrl, chainId)) };
}

export async function connectWitness(rpcUrl: string, address: string): Promise<Witness> {
  const { chainId, registry } = await connectRegistry(rpcUrl, address);
  // An address with no code has accepted nothing. That is a verdict, not a failure to ask.
  const isDeployed = await registry.isDeployed().catch(unreachable);
  return {
    chainId,
    contract: registry.address,
    checkpointSize: async (root) =>
      isDeployed ? registry.checkpointSize(root).catch(unreachable) : 0n,
  };
}
