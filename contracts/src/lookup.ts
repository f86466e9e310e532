// Finds where and when a registry accepted a checkpoint. It imports nothing, so that a page can use
// it without ethers. Hosted nodes keep no old state and limit the range of a search for logs, so it
// needs only today's state, old headers and narrow searches.

/** Makes one JSON-RPC call. It resolves to the `result`, and rejects on an `error`. */
export type Send = (method: string, params: unknown[]) => Promise<unknown>;

/** Where a transaction landed. */
export interface Placement {
  readonly txHash: string;
  readonly blockNumber: number;
}

/** Where someone says that a checkpoint landed. It is checked, and passed over if it is wrong. */
export type Hints = Partial<Placement>;

interface Log {
  readonly address: string;
  readonly topics: readonly string[];
  readonly transactionHash: string;
  readonly blockNumber: string;
  readonly removed?: boolean;
}

interface Header {
  readonly number: string;
  readonly timestamp: string;
  /** On Arbitrum, what Solidity's `block.number` gives in this block: the parent chain's number. */
  readonly l1BlockNumber?: string;
}

/** Of `checkpoints(bytes32)` and `CheckpointAccepted(bytes32,uint64)`. */
const CHECKPOINTS_SELECTOR = '0xeb5e91ff';
const ACCEPTED_TOPIC = '0x026a06d763c1fd9a1c03d3c59ac1a98a09b9f677c36c2498013c8a2ab87c1eda';
/** Within what the free plans of hosted nodes allow. */
const BLOCKS_PER_SEARCH = 10;

const quantity = (value: number): string => `0x${value.toString(16)}`;

/** One root in one registry. */
export class CheckpointLookup {
  private readonly address: string;
  private readonly root: string;

  constructor(
    private readonly send: Send,
    address: string,
    root: Uint8Array,
  ) {
    this.address = address.toLowerCase();
    this.root = Array.from(root, (byte) => byte.toString(16).padStart(2, '0')).join('');
  }

  /** The size under which the root was accepted as a checkpoint, or 0. */
  async size(): Promise<bigint> {
    return (await this.stored()).size;
  }

  /** The transaction that stored it, whoever sent it. Null if the node shows none. */
  async placement(hints: Hints = {}): Promise<Placement | null> {
    const hinted = await this.followHints(hints);
    if (hinted) return hinted;

    const { size, blockNumber } = await this.stored();
    if (size === 0n) return null;
    const head = await this.header('latest');
    if (head.l1BlockNumber !== undefined) return this.searchUnderParent(blockNumber, head);
    const inStoredBlock =
      blockNumber <= Number(head.number) && (await this.search(blockNumber, blockNumber));
    // For a chain that counts `block.number` in yet another way, if its node allows this.
    return inStoredBlock || this.search(0, Number(head.number)).catch(() => null);
  }

  /** The time of the block that holds it. */
  async acceptedAt(hints?: Hints): Promise<Date | null> {
    const placement = await this.placement(hints);
    if (!placement) return null;
    return new Date(1000 * Number((await this.header(placement.blockNumber)).timestamp));
  }

  private async stored(): Promise<{ size: bigint; blockNumber: number }> {
    const call = { to: this.address, data: CHECKPOINTS_SELECTOR + this.root };
    const words = String(await this.send('eth_call', [call, 'latest']));
    if (!/^0x[0-9a-f]{128}$/i.test(words)) {
      throw new Error(`there is no contract at ${this.address}`);
    }
    return { size: BigInt(words.slice(0, 66)), blockNumber: Number(`0x${words.slice(66)}`) };
  }

  /** A node may refuse a wrong hint outright. If it is down, the next call says so. */
  private async followHints({ txHash, blockNumber }: Hints): Promise<Placement | null> {
    const found = txHash === undefined ? null : await this.inReceipt(txHash).catch(() => null);
    if (found || blockNumber === undefined) return found;
    return this.search(blockNumber, blockNumber).catch(() => null);
  }

  private async inReceipt(txHash: string): Promise<Placement | null> {
    const receipt = await this.send('eth_getTransactionReceipt', [txHash]);
    return this.among((receipt as { logs: Log[] } | null)?.logs ?? []);
  }

  /** Searches the blocks that were made while the parent chain was at block `parent`. */
  private async searchUnderParent(parent: number, head: Header): Promise<Placement | null> {
    const newest = Number(head.number);
    const parentOf = async (block: number): Promise<number> =>
      Number((await this.header(block)).l1BlockNumber);
    let from = await firstBlockWhere(async (block) => (await parentOf(block)) >= parent, newest);
    for (; from <= newest && (await parentOf(from)) <= parent; from += BLOCKS_PER_SEARCH) {
      const found = await this.search(from, Math.min(from + BLOCKS_PER_SEARCH - 1, newest));
      if (found) return found;
    }
    return null;
  }

  private async search(from: number, to: number): Promise<Placement | null> {
    const topics = [ACCEPTED_TOPIC, `0x${this.root}`];
    const range = { fromBlock: quantity(from), toBlock: quantity(to) };
    const logs = await this.send('eth_getLogs', [{ address: this.address, topics, ...range }]);
    return this.among(logs as Log[]);
  }

  private among(logs: readonly Log[]): Placement | null {
    const log = logs.find(
      ({ address, topics, removed }) =>
        !removed &&
        address.toLowerCase() === this.address &&
        topics[0] === ACCEPTED_TOPIC &&
        topics[1] === `0x${this.root}`,
    );
    return log ? { txHash: log.transactionHash, blockNumber: Number(log.blockNumber) } : null;
  }

  private async header(block: number | 'latest'): Promise<Header> {
    const tag = block === 'latest' ? block : quantity(block);
    const header = await this.send('eth_getBlockByNumber', [tag, false]);
    if (!header) throw new Error(`the node has no block ${block}`);
    return header as Header;
  }
}

/**
 * For a condition that holds from some block up to `newest`. It steps back in growing strides before
 * it bisects, so a recent block takes few calls and the oldest headers are not needed.
 */
async function firstBlockWhere(
  holds: (block: number) => Promise<boolean>,
  newest: number,
): Promise<number> {
  let [low, high] = [newest - 1, newest];
  for (let stride = 2; low >= 0 && (await holds(low)); stride *= 2) {
    [low, high] = [Math.max(-1, low - stride), low];
  }
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (await holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}
