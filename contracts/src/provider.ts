import { FetchRequest, JsonRpcProvider, Network, toQuantity } from 'ethers';
import type { TransactionReceipt, TransactionResponse } from 'ethers';

const RPC_TIMEOUT_MS = 10_000;
const POLL_MS = 250;
const MINING_LIMIT_MS = 300_000;

/** A provider that fails promptly and never answers from memory. */
export function connectChain(url: string, chainId: number): JsonRpcProvider {
  const request = new FetchRequest(url);
  request.timeout = RPC_TIMEOUT_MS;
  // Without a fixed network, ethers retries an unreachable node for ever and logs to the console.
  // Its own network for Polygon would fetch fees from an outside host, so this one is made plain.
  const network = new Network('unknown', chainId);
  return new JsonRpcProvider(request, network, {
    staticNetwork: network,
    // The default cache of 250 ms hands out the same nonce twice.
    cacheTimeout: -1,
    batchMaxCount: 1,
    pollingInterval: POLL_MS,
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

/**
 * ethers' own `wait` looks again only when it sees a new block. It can miss the one that held the
 * transaction, and on a chain that mines on demand no other comes.
 */
export async function untilMined({
  hash,
  provider,
}: Pick<TransactionResponse, 'hash' | 'provider'>): Promise<TransactionReceipt> {
  const deadline = Date.now() + MINING_LIMIT_MS;
  for (let waitMs = 5; Date.now() < deadline; waitMs = Math.min(2 * waitMs, POLL_MS)) {
    const receipt = await provider.getTransactionReceipt(hash);
    if (receipt?.status === 0) throw new Error(`the transaction ${hash} was reverted`);
    if (receipt) return receipt;
    await new Promise((resolve) => setTimeout(resolve, waitMs));
  }
  throw new Error(`the transaction ${hash} was not mined in ${MINING_LIMIT_MS / 1000} s`);
}

/** Only a development chain has this method. */
export async function givePlayMoney(provider: JsonRpcProvider, account: string): Promise<void> {
  await provider.send('anvil_setBalance', [account, toQuantity(10n ** 24n)]);
}

/**
 * What went wrong, in the node's own words where it gave any. It leaves out the request and its URL,
 * which ethers appends and which may hold a key.
 */
export function describeChainError(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  const info = field(error, 'info');
  const fromNode = field(error, 'error') ?? field(info, 'error') ?? errorInBody(info);
  if (fromNode) return describeChainError(fromNode);
  const message = field(error, 'shortMessage') ?? field(error, 'message');
  return typeof message === 'string' ? message : 'the node gave no reason';
}

/** Hosted nodes send some JSON-RPC errors with an HTTP error status. */
function errorInBody(info: unknown): unknown {
  try {
    return field(JSON.parse(String(field(info, 'responseBody'))), 'error');
  } catch {
    return undefined;
  }
}

function field(value: unknown, name: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, name) : undefined;
}
