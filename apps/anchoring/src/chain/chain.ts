import {
  connectChain,
  describeChainError,
  type Placement,
  readChainId,
  Registry,
} from '@doorstep/contracts';
import { pause, randomHex } from '@doorstep/kernel';
import type { TreeHead } from '@doorstep/merkle';
import { SETTINGS } from '@doorstep/service';
import { Inject, Injectable } from '@nestjs/common';
import { formatEther, isError, type JsonRpcProvider, Transaction, Wallet } from 'ethers';
import type { Settings } from '../settings.js';
import { type Fees, withHeadroom } from './domain/fees.js';
import { outcomeOfRefusal, type SendOutcome } from './domain/send-outcome.js';

export interface ChainView {
  readonly blockNumber: number;
  readonly checkpoint: TreeHead;
}

export interface SignedCall {
  readonly hash: string;
  readonly raw: string;
  readonly to: string | null;
  readonly data: string;
  readonly gasLimit: bigint;
  readonly fees: Fees;
}

interface Bid {
  readonly nonce: number;
  readonly fees: Fees;
  readonly isLegacy: boolean;
}

export function readSignedCall(raw: string): SignedCall {
  const tx = Transaction.from(raw);
  const max = tx.maxFeePerGas ?? tx.gasPrice ?? 0n;
  const fees = { max, tip: tx.maxPriorityFeePerGas ?? max };
  return { hash: tx.hash ?? '', raw, to: tx.to, data: tx.data, gasLimit: tx.gasLimit, fees };
}

/** The node, the contract and the paying account. ethers stops here. */
@Injectable()
export class Chain {
  private readonly provider: JsonRpcProvider;
  private readonly registry: Registry;
  private readonly wallet: Wallet;

  constructor(@Inject(SETTINGS) private readonly settings: Settings) {
    this.provider = connectChain(settings.CHAIN_RPC_URL, settings.CHAIN_ID);
    this.registry = new Registry(settings.CHAIN_CONTRACT, this.provider);
    this.wallet = new Wallet(settings.CHAIN_PRIVATE_KEY);
  }

  get id(): number {
    return this.settings.CHAIN_ID;
  }

  get contract(): string {
    return this.registry.address;
  }

  get account(): string {
    return this.wallet.address;
  }

  /** Fails unless this is the right chain, with the contract, and the account may write to it. */
  checkSetUp(): Promise<void> {
    return ask('check the contract', async () => {
      const served = await readChainId(this.settings.CHAIN_RPC_URL);
      if (served !== this.id) throw new Error(`the node serves chain ${served}, not ${this.id}`);
      if (!(await this.registry.mayWrite(this.account))) {
        throw new Error(`${this.account} lacks WRITER_ROLE on ${this.contract}`);
      }
    });
  }

  view(): Promise<ChainView> {
    return ask('read the contract', async () => {
      const blockNumber = Number(await this.provider.send('eth_blockNumber', []));
      return { blockNumber, checkpoint: await this.registry.latestCheckpoint(blockNumber) };
    });
  }

  /** Read at the view's own block, or a transaction mined since would count here and not there. */
  nextNonce({ blockNumber }: ChainView): Promise<number> {
    return ask('read the nonce', () =>
      this.provider.getTransactionCount(this.account, blockNumber),
    );
  }

  /** Where a checkpoint landed: through one of our transactions, or else through anyone's. */
  placementOf(root: Uint8Array, txHashes: readonly string[]): Promise<Placement | null> {
    return ask('find a checkpoint', async () => {
      for (const txHash of txHashes) {
        // While it builds its index, go-ethereum answers an unknown hash with an error.
        const receipt = await this.provider.getTransactionReceipt(txHash).catch(() => null);
        if (receipt?.status === 1 && receipt.to === this.contract) {
          return { txHash, blockNumber: receipt.blockNumber };
        }
      }
      return this.registry.findCheckpoint(root);
    });
  }

  /** The block that holds a transaction, if the node has it in one. */
  blockOf(txHash: string): Promise<number | null> {
    return ask('read a receipt', async () => {
      return (await this.provider.getTransactionReceipt(txHash))?.blockNumber ?? null;
    });
  }

  timeOf(blockNumber: number): Promise<Date> {
    return ask("read a block's time", async () => {
      const date = (await this.provider.getBlock(blockNumber))?.date;
      if (!date) throw new Error(`the node has no block ${blockNumber}`);
      return date;
    });
  }

  balanceInEther(): Promise<number> {
    return ask('read the balance', async () =>
      Number(formatEther(await this.provider.getBalance(this.account))),
    );
  }

  knows(txHash: string): Promise<boolean> {
    return ask('look up a transaction', async () => !!(await this.provider.getTransaction(txHash)));
  }

  market(): Promise<Fees & { isLegacy: boolean }> {
    return ask('read the fees', async () => {
      const { maxFeePerGas, maxPriorityFeePerGas, gasPrice } = await this.provider.getFeeData();
      const max = maxFeePerGas ?? gasPrice ?? 0n;
      return { max, tip: maxPriorityFeePerGas ?? max, isLegacy: maxFeePerGas === null };
    });
  }

  /**
   * Also finds out, without paying, whether the contract would refuse the call. It names the latest
   * block, since on the pending one a call would run after the transaction that it replaces.
   */
  estimateGas(data: string, to = this.contract): Promise<bigint> {
    return ask('estimate gas', async () => {
      const call = { from: this.account, to, data };
      return BigInt(String(await this.provider.send('eth_estimateGas', [call, 'latest'])));
    });
  }

  async sign(call: Bid & { data: string; gasLimit: bigint; to?: string }): Promise<SignedCall> {
    const { to = this.contract, data, nonce, gasLimit, fees } = call;
    const price = call.isLegacy
      ? { type: 0, gasPrice: fees.max }
      : { type: 2, maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip };
    const transaction = { chainId: this.id, to, data, nonce, gasLimit, ...price };
    return readSignedCall(await this.wallet.signTransaction(transaction));
  }

  /** A transfer of nothing to our own account. Its random data shows that it is new. */
  async signProbe(bid: Bid): Promise<SignedCall> {
    const [to, data] = [this.account, `0x${randomHex(16)}`];
    return this.sign({
      ...bid,
      to,
      data,
      gasLimit: withHeadroom(await this.estimateGas(data, to)),
    });
  }

  send(raw: string): Promise<SendOutcome> {
    return ask('send a transaction', async () => {
      try {
        await this.provider.send('eth_sendRawTransaction', [raw]);
        return 'accepted';
      } catch (error) {
        const outcome = outcomeOfRefusal(describeChainError(error));
        if (!outcome) throw error;
        return outcome;
      }
    });
  }
}

const TRIES = 4;
const RETRY_MS = 50;

/** Behind a load balancer, one call may reach a node that lacks the block that another named. */
async function ask<T>(what: string, work: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (tries === TRIES || isError(error, 'TIMEOUT')) {
        // eslint-disable-next-line preserve-caught-error -- it quotes the node's URL, key included
        throw new Error(`Could not ${what}: ${describeChainError(error)}`);
      }
    }
    await pause(tries * RETRY_MS);
  }
}
