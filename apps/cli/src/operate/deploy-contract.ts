import {
  connectChain,
  deployRegistry,
  describeChainError,
  givePlayMoney,
  readChainId,
  Registry,
} from '@doorstep/contracts';
import { getCreateAddress, isAddress, isHexString, Wallet } from 'ethers';
import { describeFileProblem } from '../files.js';
import { printLine } from '../terminal.js';

export interface ContractOptions {
  readonly env?: string;
  readonly admin?: string;
  readonly fund?: boolean;
}

/** Safe to run again: with `CHAIN_CONTRACT` set, it deploys only to that address, and only once. */
export async function deployContract({ env, admin, fund }: ContractOptions): Promise<void> {
  try {
    if (env) process.loadEnvFile(env);
  } catch (cause) {
    throw new Error(`${env ?? ''} ${describeFileProblem(cause)}.`, { cause });
  }
  const { CHAIN_RPC_URL: url, CHAIN_PRIVATE_KEY: key = '', CHAIN_CONTRACT: expected } = process.env;
  if (!url) throw new Error('Set CHAIN_RPC_URL to a node of the chain.');
  const privateKey = `0x${key.trim().replace(/^0x/, '')}`;
  if (!isHexString(privateKey, 32)) throw new Error('Set CHAIN_PRIVATE_KEY to 32 bytes in hex.');
  if (admin !== undefined && !isAddress(admin)) throw new Error('--admin must be an address.');
  if (expected && !isAddress(expected)) throw new Error('CHAIN_CONTRACT must be an address.');

  const account = new Wallet(privateKey);
  try {
    const chainId = await readChainId(url);
    const provider = connectChain(url, chainId);
    const wallet = account.connect(provider);
    if (fund) await givePlayMoney(provider, wallet.address);
    const isThere = expected ? await new Registry(expected, provider).isDeployed() : false;
    const next = getCreateAddress({
      from: wallet.address,
      nonce: await wallet.getNonce('pending'),
    });
    if (expected && !isThere && next.toLowerCase() !== expected.toLowerCase()) {
      throw new Error(`it would land at ${next} and not at CHAIN_CONTRACT. Unset that to go ahead`);
    }
    const contract = expected && isThere ? expected : await deployRegistry(wallet, admin);
    printLine(`CHAIN_ID=${chainId}\nCHAIN_CONTRACT=${contract}`);
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- it quotes the node's URL, key included
    throw new Error(`Could not deploy from ${account.address}: ${describeChainError(error)}.`);
  }
}
