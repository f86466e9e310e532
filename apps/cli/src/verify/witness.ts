import { connectChain, describeChainError, readChainId, Registry } from '@doorstep/contracts';
import { connectWitness, type Witness } from '@doorstep/sdk';
import { getAddress, isAddress } from 'ethers';
import { requireHttpUrl } from '../urls.js';

export function unreachable(error: unknown): never {
  throw new Error(`The chain could not be read: ${describeChainError(error)}.`);
}

/** Gives the contract's address with its checksum. */
function readChainFlags(rpcUrl: string, address: string): string {
  requireHttpUrl('--rpc', rpcUrl);
  if (!isAddress(address.toLowerCase()))
    throw new Error('--contract must be 0x and 40 hex digits.');
  return getAddress(address.toLowerCase());
}

export async function connectRegistry(rpcUrl: string, address: string): Promise<Registry> {
  const contract = readChainFlags(rpcUrl, address);
  const chainId = await readChainId(rpcUrl).catch(unreachable);
  return new Registry(contract, connectChain(rpcUrl, chainId));
}

export function witnessFromFlags(rpcUrl: string, address: string): Promise<Witness> {
  return connectWitness(rpcUrl, readChainFlags(rpcUrl, address));
}
