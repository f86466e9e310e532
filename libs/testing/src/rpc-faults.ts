// Ways in which a hosted node differs from Anvil. The error messages are go-ethereum's.
import { id, toBeHex, toQuantity } from 'ethers';

export interface RpcCall {
  readonly method: string;
  readonly params: readonly unknown[];
}

export interface RpcAnswer {
  readonly result?: unknown;
  readonly error?: { readonly code: number; readonly message: string };
}

type Node = (call: RpcCall) => Promise<RpcAnswer>;

/** Answers a call, with or without asking the node behind it. */
export type RpcFault = (call: RpcCall, node: Node) => Promise<RpcAnswer>;

export interface Lag {
  /** The share of calls that reach the lagging node, as behind a load balancer. All unless set. */
  readonly share?: number;
  /** Picks those calls, in place of chance. */
  readonly when?: (call: RpcCall) => boolean;
}

/** Which parameter names the block, for the methods that read state. */
const BLOCK_PARAMETER: Readonly<Record<string, number>> = {
  eth_call: 1,
  eth_estimateGas: 1,
  eth_getBalance: 1,
  eth_getCode: 1,
  eth_getTransactionCount: 1,
  eth_getStorageAt: 2,
};

export function rpcError(message: string): RpcAnswer {
  return { error: { code: -32_000, message } };
}

const fieldsOf = (value: unknown): Record<string, unknown> => ({ ...(value as object) });
const isNumber = (tag: unknown): boolean => typeof tag === 'string' && tag.startsWith('0x');
const headOf = async (node: Node): Promise<number> =>
  Number((await node({ method: 'eth_blockNumber', params: [] })).result);

function blockOf(tag: unknown, head: number): number {
  if (tag === 'earliest') return 0;
  return isNumber(tag) ? Number(tag) : head;
}

/** It still passes transactions on. Anvil keeps the state of 64 blocks, which bounds the lag. */
export function laggingNode(blocks: number, { share = 1, when }: Lag = {}): RpcFault {
  return async (call, node) => {
    if (!(when?.(call) ?? Math.random() < share)) return node(call);
    return answerAt(Math.max(0, (await headOf(node)) - blocks), call, node);
  };
}

async function answerAt(head: number, call: RpcCall, node: Node): Promise<RpcAnswer> {
  const { method, params } = call;
  const withParameter = (at: number, value: unknown): Promise<RpcAnswer> =>
    node({ method, params: Object.assign([...params], { [at]: value }) });

  if (method === 'eth_blockNumber') return { result: toQuantity(head) };
  if (method === 'eth_getBlockByNumber') {
    const block = blockOf(params[0], head);
    return block > head ? { result: null } : withParameter(0, toQuantity(block));
  }
  if (method === 'eth_getLogs') {
    const filter = fieldsOf(params[0]);
    const [from, to] = [blockOf(filter.fromBlock, head), blockOf(filter.toBlock, head)];
    if (from > head) return { result: [] };
    const range = { fromBlock: toQuantity(from), toBlock: toQuantity(Math.min(to, head)) };
    return withParameter(0, { ...filter, ...range });
  }
  const at = BLOCK_PARAMETER[method];
  if (at !== undefined) {
    const { blockHash } = fieldsOf(params[at]);
    if (blockHash) {
      const byHash = { method: 'eth_getBlockByHash', params: [blockHash, false] };
      const { result } = await answerAt(head, byHash, node);
      return result ? node(call) : rpcError('header for hash not found');
    }
    const block = blockOf(params[at], head);
    return block > head ? rpcError('header not found') : withParameter(at, toQuantity(block));
  }
  // A block, a transaction or a receipt, by its hash.
  const answer = await node(call);
  const { blockNumber, number } = fieldsOf(answer.result);
  return Number(blockNumber ?? number) > head ? { result: null } : answer;
}

/** Refuses a search for logs over more than `blocks`. */
export function limitedLogRange(blocks: number): RpcFault {
  return async (call, node) => {
    if (call.method !== 'eth_getLogs') return node(call);
    const [{ fromBlock, toBlock }, head] = [fieldsOf(call.params[0]), await headOf(node)];
    const isTooWide = blockOf(toBlock, head) - blockOf(fromBlock, head) >= blocks;
    return isTooWide ? rpcError(`exceed maximum block range: ${blocks}`) : node(call);
  };
}

const CHECKPOINTS_SELECTOR = id('checkpoints(bytes32)').slice(0, 10);

/**
 * As on Arbitrum, the `block.number` that the registry stored is the parent chain's, which many
 * blocks share and which each header gives as `l1BlockNumber`.
 */
export function arbitrumBlockNumbers(blocksPerParent = 48): RpcFault {
  const parentOf = (block: unknown): number =>
    21_000_000 + Math.floor(Number(block) / blocksPerParent);
  return async (call, node) => {
    const answer = await node(call);
    const { result } = answer;
    if (call.method.startsWith('eth_getBlockBy') && result) {
      const header = fieldsOf(result);
      return { result: { ...header, l1BlockNumber: toQuantity(parentOf(header.number)) } };
    }
    const readsCheckpoint = String(fieldsOf(call.params[0]).data).startsWith(CHECKPOINTS_SELECTOR);
    if (!readsCheckpoint || typeof result !== 'string' || !Number(result)) return answer;
    const stored = toBeHex(parentOf(`0x${result.slice(66)}`), 32);
    return { result: result.slice(0, 66) + stored.slice(2) };
  };
}
