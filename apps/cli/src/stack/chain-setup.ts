import {
  connectChain,
  deployRegistry,
  describeChainError,
  givePlayMoney,
  readChainId,
  Registry,
} from '@doorstep/contracts';
import { Wallet } from 'ethers';
import type { DataFolder } from './data-folder.js';

export interface StackChain {
  readonly url: string;
  readonly privateKey: string;
  readonly id: number;
  readonly contract: string;
}

/**
 * Finds the stack's contract, and deploys it if the chain does not have it. On a chain that was
 * wiped it lands at the same address again, being its account's first transaction.
 */
export async function ensureContract(url: string, folder: DataFolder): Promise<StackChain> {
  const { CHAIN_PRIVATE_KEY: givenKey, CHAIN_CONTRACT: givenContract } = process.env;
  const privateKey = givenKey || folder.identity.chain_private_key;
  const known = folder.identity.chain;
  let chainId: number;
  try {
    chainId = await readChainId(url);
  } catch (cause) {
    // A chain outage never stops a delivery, so it does not stop a restart either.
    if (known) return { url, privateKey, ...known, contract: givenContract || known.contract };
    throw new Error(`CHAIN_RPC_URL does not answer: ${describeChainError(cause)}`, { cause });
  }
  if (givenContract) return { url, privateKey, id: chainId, contract: givenContract };

  const provider = connectChain(url, chainId);
  const wallet = new Wallet(privateKey, provider);
  if (known?.id === chainId && (await new Registry(known.contract, provider).isDeployed())) {
    return { url, privateKey, ...known };
  }
  // On any other chain than Anvil, the account must already hold funds.
  await givePlayMoney(provider, wallet.address).catch(() => undefined);
  const contract = await deployRegistry(wallet).catch((error: unknown) => {
    throw new Error(
      `Could not deploy the contract from ${wallet.address}: ${describeChainError(error)}. ` +
        'Fund that account, or set CHAIN_PRIVATE_KEY.',
    );
  });
  folder.remember({ chain: { id: chainId, contract } });
  return { url, privateKey, id: chainId, contract };
}

export async function anchoredSize({ url, id, contract }: StackChain): Promise<bigint> {
  return (await new Registry(contract, connectChain(url, id)).latestCheckpoint()).size;
}
