import {
  ANVIL_CHAIN_ID,
  arbitrumBlockNumbers,
  limitedLogRange,
  rpcError,
  rpcProxyFor,
  startTestChain,
} from '@doorstep/testing';
import { Contract, getBytes, id, toQuantity } from 'ethers';
import { abi, connectChain, deployRegistry, Registry, untilMined } from '../src/index.js';

const root = getBytes(id('a root'));
const time = new Date('2040-01-02T03:04:05Z');
let chain, node, provider, registry, placement, decoys;

beforeAll(async () => {
  chain = await startTestChain();
  node = await rpcProxyFor(chain.url);
  provider = connectChain(node.url, ANVIL_CHAIN_ID);
  const owner = await chain.account();
  const deploy = async () => new Contract(await deployRegistry(owner), abi, owner);
  const place = async (sending) => {
    const { hash, blockNumber } = await untilMined(await sending);
    return { txHash: hash, blockNumber };
  };
  const [contract, other] = [await deploy(), await deploy()];
  decoys = {
    'the same root in another contract': await place(other.storeCheckpoint(1, root, [])),
    'the same root as a bare hash': await place(contract.storeAnchor(root, 'early')),
    'no transaction and no block': { txHash: id('nothing'), blockNumber: 1e12 },
    nonsense: { txHash: 'nonsense', blockNumber: -1.5 },
  };
  await chain.provider.send('anvil_mine', [toQuantity(70)]);
  await chain.provider.send('evm_setNextBlockTimestamp', [time.getTime() / 1000]);
  placement = await place(contract.storeCheckpoint(1, root, []));
  await chain.provider.send('anvil_mine', [toQuantity(40), toQuantity(12)]);
  registry = new Registry(contract.target, provider);
});
afterAll(async () => {
  provider.destroy();
  node.close();
  await chain.stop();
});

const withoutHeaderField = async (call, next) => {
  const answer = await next(call);
  delete answer.result?.l1BlockNumber;
  return answer;
};

describe.each([
  ['Ethereum', [limitedLogRange(10)]],
  ['Arbitrum', [limitedLogRange(10), arbitrumBlockNumbers()]],
  ['Arbitrum, with a parent block for each block', [limitedLogRange(10), arbitrumBlockNumbers(1)]],
  ['Arbitrum, with one parent block for all', [limitedLogRange(10), arbitrumBlockNumbers(1000)]],
  ['a chain whose headers do not give block.number', [withoutHeaderField, arbitrumBlockNumbers()]],
])('on %s', (_, faults) => {
  beforeEach(() => node.stage(...faults));

  test("a checkpoint's block and time are found from its root alone", async () => {
    expect(await registry.findCheckpoint(root)).toEqual(placement);
    expect(await registry.acceptedAt(root)).toEqual(time);
  });

  test('a root that was never accepted has neither, whatever the hints say', async () => {
    const unknown = getBytes(id('another root'));
    expect(await registry.findCheckpoint(unknown, placement)).toBeNull();
    expect(await registry.acceptedAt(unknown, placement)).toBeNull();
  });

  test('a false hint changes nothing', async () => {
    for (const [what, hints] of Object.entries(decoys)) {
      expect([what, await registry.findCheckpoint(root, hints)]).toEqual([what, placement]);
    }
  });
});

test.each(['txHash', 'blockNumber'])('a true %s spares the search', async (hint) => {
  node.stage(arbitrumBlockNumbers());
  const before = node.callsAnswered();
  expect(await registry.acceptedAt(root, { [hint]: placement[hint] })).toEqual(time);
  expect(node.callsAnswered() - before).toBe(2);
});

test('a node that is behind the checkpoint does not find it', async () => {
  node.lag(41);
  expect(await registry.findCheckpoint(root, placement)).toBeNull();
  node.lag(40);
  expect(await registry.findCheckpoint(root, placement)).toEqual(placement);
});

test('a node that gives no logs is an error, not an absent checkpoint', async () => {
  node.stage(async (call, next) => (call.method === 'eth_getLogs' ? rpcError('off') : next(call)));
  await expect(registry.findCheckpoint(root)).rejects.toThrow('off');
});
