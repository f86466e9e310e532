import { deployRegistry, encodeCheckpoint, untilMined } from '@doorstep/contracts';
import {
  consistencyProof,
  type Hash,
  hashChildren,
  hashLeaf,
  type ReadSubtrees,
  rootAt,
} from '@doorstep/merkle';
import type { Wallet } from 'ethers';

/** With equal entries a subtree's hash depends only on its level, so any tree is cheap to know. */
const subtreeAt = (level: number): Hash => {
  let hash = hashLeaf(Uint8Array.of(7));
  for (let below = 0; below < level; below++) hash = hashChildren(hash, hash);
  return hash;
};
const read: ReadSubtrees = (subtrees) =>
  Promise.resolve(subtrees.map(({ level }) => subtreeAt(level)));

/** What the transaction costs that takes a new registry's log from one size to another. */
export async function gasOfCheckpoint(account: Wallet, from: bigint, to: bigint): Promise<number> {
  const registry = await deployRegistry(account);
  const store = async (before: bigint, size: bigint): Promise<number> => {
    const proof = await consistencyProof(before, size, read);
    const data = encodeCheckpoint({ size, root: await rootAt(size, read) }, proof);
    const receipt = await untilMined(await account.sendTransaction({ to: registry, data }));
    return Number(receipt.gasUsed);
  };
  if (from > 0n) await store(0n, from);
  return store(from, to);
}
