import {
  type BytesLike,
  ContractFactory,
  getBigInt,
  getBytes,
  getNumber,
  hexlify,
  id,
  Interface,
  type Provider,
  type Signer,
} from 'ethers';
import { abi, bytecode } from './generated/artifact.js';
import { untilMined } from './provider.js';

const registryInterface = new Interface(abi);

/** Where a transaction landed. */
export interface Placement {
  readonly txHash: string;
  readonly blockNumber: number;
}

/** Deploys a registry that `deployer` writes to, and returns its address. */
export async function deployRegistry(deployer: Signer, administrator?: string): Promise<string> {
  const writer = await deployer.getAddress();
  const factory = new ContractFactory(abi, bytecode, deployer);
  const contract = await factory.deploy(administrator ?? writer, writer);
  const sent = contract.deploymentTransaction();
  if (sent) await untilMined(sent);
  return contract.getAddress();
}

/** The data of a transaction that stores a checkpoint. */
export function encodeCheckpoint(
  checkpoint: { size: bigint; root: BytesLike },
  proof: readonly BytesLike[],
): string {
  const { size, root } = checkpoint;
  return registryInterface.encodeFunctionData('storeCheckpoint', [size, root, proof]);
}

/** Reads a deployed `AnchorRegistry`. */
export class Registry {
  constructor(
    readonly address: string,
    private readonly provider: Provider,
  ) {}

  async isDeployed(): Promise<boolean> {
    return (await this.provider.getCode(this.address)) !== '0x';
  }

  async mayWrite(account: string): Promise<boolean> {
    const [allowed] = await this.call('hasRole', [id('WRITER_ROLE'), account]);
    return allowed === 'true';
  }

  async latestCheckpoint(atBlock?: number): Promise<{ size: bigint; root: Uint8Array }> {
    const [size = '', root = ''] = await this.call('latestCheckpoint', [], atBlock);
    return { size: getBigInt(size), root: getBytes(root) };
  }

  /** The size under which `root` was accepted as a checkpoint, or 0. */
  async checkpointSize(root: Uint8Array): Promise<bigint> {
    const [size = ''] = await this.call('checkpoints', [root]);
    return getBigInt(size);
  }

  /** Finds the transaction that stored a checkpoint, whoever sent it. */
  async findCheckpoint(root: Uint8Array): Promise<Placement | null> {
    const [, block = ''] = await this.call('checkpoints', [root]);
    const [log] = await this.provider.getLogs({
      address: this.address,
      topics: registryInterface.encodeFilterTopics('CheckpointAccepted', [hexlify(root)]),
      fromBlock: getNumber(block),
      toBlock: getNumber(block),
    });
    return log ? { txHash: log.transactionHash, blockNumber: log.blockNumber } : null;
  }

  private async call(name: string, args: readonly unknown[], blockTag?: number): Promise<string[]> {
    const data = registryInterface.encodeFunctionData(name, args);
    const answer = await this.provider.call({ to: this.address, data, blockTag });
    if (answer === '0x') throw new Error(`there is no contract at ${this.address}`);
    return registryInterface.decodeFunctionResult(name, answer).toArray().map(String);
  }
}
