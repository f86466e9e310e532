import {
  type BytesLike,
  ContractFactory,
  getBigInt,
  getBytes,
  id,
  Interface,
  type JsonRpcProvider,
  type Signer,
} from 'ethers';
import { abi, bytecode } from './generated/artifact.js';
import { CheckpointLookup, type Hints, type Placement } from './lookup.js';
import { untilMined } from './provider.js';

const registryInterface = new Interface(abi);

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
    private readonly provider: JsonRpcProvider,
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
  checkpointSize(root: Uint8Array): Promise<bigint> {
    return this.lookUp(root).size();
  }

  /** Finds the transaction that stored a checkpoint, whoever sent it. */
  findCheckpoint(root: Uint8Array, hints?: Hints): Promise<Placement | null> {
    return this.lookUp(root).placement(hints);
  }

  /** The time of the block in which `root` was accepted as a checkpoint. */
  acceptedAt(root: Uint8Array, hints?: Hints): Promise<Date | null> {
    return this.lookUp(root).acceptedAt(hints);
  }

  private lookUp(root: Uint8Array): CheckpointLookup {
    return new CheckpointLookup(this.provider.send.bind(this.provider), this.address, root);
  }

  private async call(name: string, args: readonly unknown[], blockTag?: number): Promise<string[]> {
    const data = registryInterface.encodeFunctionData(name, args);
    const answer = await this.provider.call({ to: this.address, data, blockTag });
    if (answer === '0x') throw new Error(`there is no contract at ${this.address}`);
    return registryInterface.decodeFunctionResult(name, answer).toArray().map(String);
  }
}
