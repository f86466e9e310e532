import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectChain, givePlayMoney } from '@doorstep/contracts';
import { randomHex } from '@doorstep/kernel';
import { startAnvil, type Supervised } from '@doorstep/local';
import { type JsonRpcProvider, Wallet } from 'ethers';

export const ANVIL_CHAIN_ID = 31_337;

export interface TestChain {
  readonly url: string;
  readonly provider: JsonRpcProvider;
  readonly process: Supervised;
  /** A new account with plenty of funds. */
  account(): Promise<Wallet>;
  stop(): Promise<void>;
}

/** With a `stateFile`, it keeps its blocks when it is stopped in order. */
export async function startTestChain(stateFile?: string): Promise<TestChain> {
  const scratch = mkdtempSync(join(tmpdir(), 'doorstep-chain-'));
  const anvil = await startAnvil({ logFile: join(scratch, 'anvil.log'), stateFile });
  await anvil.process.ready(anvil.isReady);
  const provider = connectChain(anvil.url, ANVIL_CHAIN_ID);
  provider.pollingInterval = 10;
  return {
    url: anvil.url,
    process: anvil.process,
    provider,
    async account() {
      const wallet = new Wallet(randomHex(32), provider);
      await givePlayMoney(provider, wallet.address);
      return wallet;
    },
    async stop() {
      provider.destroy();
      await anvil.process.stop();
      rmSync(scratch, { recursive: true });
    },
  };
}
