import { FetchRequest, JsonRpcProvider, Network, toQuantity } from 'ethers';

const RPC_TIMEOUT_MS = 10_000;

/** A provider that fails promptly and never answers from memory. */
export function connectChain(url: string, chainId: number): JsonRpcProvider {
  const request = new FetchRequest(url);
  request.timeout = RPC_TIMEOUT_MS;
  // Without a fixed network, ethers retries an unreachable node for ever and logs to the console.
  const network = Network.from(chainId);
  return new JsonRpcProvider(request, network, {
    staticNetwork: network,
    // The default cache of 250 ms hands out the same nonce twice.
    cacheTimeout: -1,
    batchMaxCount: 1,
    pollingInterval: 250,
  });
}

export async function readChainId(url: string): Promise<number> {
  const provider = connectChain(url, 0);
  try {
    return Number(await provider.send('eth_chainId', []));
  } finally {
    provider.destroy();
  }
}

/** Only a development chain has this method. */
export async function givePlayMoney(provider: JsonRpcProvider, account: string): Promise<void> {
  await provider.send('anvil_setBalance', [account, toQuantity(10n ** 24n)]);
}

/** What went wrong, without the request and its URL, which ethers appends and may hold a key. */
export function describeChainError(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  if ('error' in error && error.error) return describeChainError(error.error);
  if ('shortMessage' in error) return String(error.shortMessage);
  return 'message' in error ? String(error.message) : 'the node gave no reason';
}
