import { createHash } from 'node:crypto';
import { consistencyProof, Frontier, hashLeaf, rootAt, verifyConsistency } from '@doorstep/merkle';
import { gasOfCheckpoint, startTestChain } from '@doorstep/testing';
import { Contract, hexlify, id } from 'ethers';
import fc from 'fast-check';
import { abi, deployRegistry, Registry, untilMined } from '../src/index.js';

let chain, owner;
beforeAll(async () => {
  chain = await startTestChain();
  owner = await chain.account();
});
afterAll(() => chain.stop());

const deploy = async () => new Contract(await deployRegistry(owner), abi, owner);
/** Once it is mined, `wait` answers at once, with the logs decoded. */
async function mined(sending) {
  const sent = await sending;
  await untilMined(sent);
  return sent.wait();
}
const revertOf = (calling) =>
  calling.then(
    () => null,
    ({ revert }) => (revert.name === 'Error' ? revert.args[0] : revert.name),
  );

async function logOf(size, entryAt = (at) => `entry ${at}`) {
  const tree = await Frontier.at(0n, async () => []);
  const rows = Array.from({ length: size }, (_, at) =>
    tree.append(createHash('sha256').update(entryAt(at)).digest()),
  );
  return async (subtrees) => subtrees.map(({ last, level }) => rows[Number(last)][level]);
}

const step = async (read, from, to) => [
  to,
  await rootAt(to, read),
  await consistencyProof(from, to, read),
];

test('an accepted checkpoint is anchored, announced, and told apart from a bare hash', async () => {
  const contract = await deploy();
  const registry = new Registry(contract.target, chain.provider);
  const [size, root] = await step(await logOf(5), 0n, 5n);
  await mined(contract.storeAnchor(root, 'stored before it was a checkpoint'));
  expect(await contract.isAnchored(root)).toBe(true);
  expect(await registry.checkpointSize(root)).toBe(0n);

  const receipt = await mined(contract.storeCheckpoint(size, root, []));
  const stored = receipt.logs.find((log) => log.eventName === 'AnchorStored');
  expect(stored.topics[0]).toBe(id('AnchorStored(bytes32,address,uint256,string)'));
  expect([stored.args.anchorHash, stored.args.actor]).toEqual([hexlify(root), owner.address]);
  expect(await registry.checkpointSize(root)).toBe(5n);
  expect(await registry.findCheckpoint(root)).toEqual({
    txHash: receipt.hash,
    blockNumber: receipt.blockNumber,
  });
});

test('a forked history is refused, even from an authorised account', async () => {
  const contract = await deploy();
  const honest = await logOf(20);
  const fork = await logOf(20, (at) => (at === 3 ? 'rewritten' : `entry ${at}`));
  await mined(contract.storeCheckpoint(...(await step(honest, 0n, 11n))));
  const attempt = async (...args) => revertOf(contract.storeCheckpoint.staticCall(...args));

  expect(await attempt(...(await step(fork, 11n, 20n)))).toBe('InconsistentHistory');
  expect(await attempt(...(await step(fork, 0n, 20n)))).toBe('InconsistentHistory');
  expect(await attempt(...(await step(fork, 0n, 11n)))).toBe('LogMustGrow');
  expect(await attempt(...(await step(honest, 0n, 10n)))).toBe('LogMustGrow');
  expect(await attempt(...(await step(honest, 11n, 20n)))).toBeNull();
});

test('only an account with the writer role writes', async () => {
  const contract = await deploy();
  const stranger = await chain.account();
  const theirs = contract.connect(stranger);
  const writes = () =>
    Promise.all([
      revertOf(theirs.storeAnchor.staticCall(id('a'), 'a')),
      revertOf(theirs.storeAnchorBatch.staticCall([id('a')], ['a'])),
      revertOf(theirs.storeCheckpoint.staticCall(1, id('a'), [])),
    ]);
  expect(await writes()).toEqual(Array(3).fill('AccessControlUnauthorizedAccount'));
  await mined(contract.grantRole(await contract.WRITER_ROLE(), stranger.address));
  expect(await writes()).toEqual([null, null, null]);
});

test("the prototype's functions refuse a repeat alone, and pass over it in a batch", async () => {
  const contract = await deploy();
  await mined(contract.storeAnchor(id('a'), 'a'));
  expect(await revertOf(contract.storeAnchor.staticCall(id('a'), 'a'))).toBe(
    'Anchor already exists',
  );
  expect(await revertOf(contract.storeAnchorBatch.staticCall([id('b')], []))).toBe(
    'Array length mismatch',
  );
  const { logs } = await mined(contract.storeAnchorBatch([id('a'), id('b')], ['a', 'b']));
  expect(logs.map((log) => log.args.eventId)).toEqual(['b']);
  expect([await contract.isAnchored(id('b')), await contract.isAnchored(id('c'))]).toEqual([
    true,
    false,
  ]);
});

test('the contract and the library agree on honest proofs and on damaged ones', async () => {
  const contract = await deploy();
  const read = await logOf(260);
  const stray = hashLeaf(Uint8Array.of(1));
  const verdicts = new Set();
  const sizes = fc.oneof(fc.integer({ min: 1, max: 128 }), fc.constantFrom(1, 2, 4, 64, 128));

  const property = fc.asyncProperty(sizes, sizes, fc.nat(), async (first, growth, pick) => {
    const [from, to] = [BigInt(first), BigInt(first + growth)];
    const snapshot = await chain.provider.send('evm_snapshot', []);
    const older = { size: from, root: await rootAt(from, read) };
    await mined(contract.storeCheckpoint(from, older.root, [], { gasLimit: 200_000 }));
    const [, root, proof] = await step(read, from, to);
    const at = pick % proof.length;
    for (const [size, claimed, offered] of [
      [to, root, proof],
      [to + 1n, root, proof],
      [to * 2n, root, proof],
      [to, stray, proof],
      [to, root, proof.with(at, stray)],
      [to, root, proof.toSpliced(at, 1)],
      [to, root, [...proof, stray]],
      [to, root, proof.toReversed()],
    ]) {
      const expected = verifyConsistency(older, { size, root: claimed }, offered);
      const revert = await revertOf(contract.storeCheckpoint.staticCall(size, claimed, offered));
      expect(revert).toBe(expected ? null : 'InconsistentHistory');
      verdicts.add(expected);
    }
    await chain.provider.send('evm_revert', [snapshot]);
  });
  await fc.assert(property, { seed: 6962, numRuns: 60 });
  expect(verdicts.size).toBe(2);
});

test.each([
  [1_000_000n, 1_001_000n],
  [999_999n, 1_000_000n],
  // The longest proof at this size, with every hash counting towards both roots.
  [1_048_575n, 1_048_577n],
])('a checkpoint from %i to %i entries costs at most 100,000 gas', async (from, to) => {
  expect(await gasOfCheckpoint(owner, from, to)).toBeLessThanOrEqual(100_000);
});

test('a transaction is seen mined even if the block that holds it goes unnoticed', async () => {
  const sent = await owner.sendTransaction({ to: owner.address });
  await untilMined(sent);
  // As when the block is mined between ethers' look for the receipt and its first for the height.
  const looks = [null, null];
  const provider = {
    getTransactionReceipt: async (hash) =>
      looks.length > 0 ? looks.pop() : owner.provider.getTransactionReceipt(hash),
  };
  expect(await untilMined({ hash: sent.hash, provider })).toMatchObject({ hash: sent.hash });
});
