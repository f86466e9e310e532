import { once } from 'node:events';
import { createServer } from 'node:http';
import { rpcError, rpcProxyFor, startTestChain } from '@doorstep/testing';
import { FetchRequest, ZeroAddress } from 'ethers';
import { connectChain, deployRegistry, describeChainError, Registry } from '../src/index.js';

let chain, node;
const outsideRequests = [];

beforeAll(async () => {
  // Whatever ethers would fetch from another host is noted here, and never sent.
  const getUrl = FetchRequest.createGetUrlFunc();
  FetchRequest.registerGetUrl(async (request, signal) => {
    if (new URL(request.url).hostname === '127.0.0.1') return getUrl(request, signal);
    outsideRequests.push(request.url);
    throw new Error('not on loopback');
  });
  chain = await startTestChain();
  node = await rpcProxyFor(chain.url);
});
afterAll(async () => {
  node.close();
  await chain.stop();
});

test.each([137, 80_001])('on chain %i, fees come from the node alone', async (chainId) => {
  await chain.provider.send('anvil_setChainId', [chainId]);
  const provider = connectChain(chain.url, chainId);
  const fees = await provider.getFeeData().catch(describeChainError);
  expect([outsideRequests, fees]).toEqual([[], await chain.provider.getFeeData()]);

  const address = await deployRegistry((await chain.account()).connect(provider));
  expect(await new Registry(address, provider).isDeployed()).toBe(true);
  expect(outsideRequests).toEqual([]);
});

test.each([
  ['eth_call', 'header not found'],
  ['eth_estimateGas', 'missing trie node'],
  ['eth_getLogs', 'the method eth_getLogs does not exist'],
  ['eth_sendRawTransaction', 'nonce too low: next nonce 4, tx nonce 3'],
  ['eth_sendRawTransaction', 'insufficient funds for gas * price + value: balance 0'],
])('an error of %s is described as the node put it: %s', async (method, message) => {
  node.stage(async () => rpcError(message));
  const asking = connectChain(node.url, 1).send(method, [{ to: ZeroAddress }]);
  expect(await asking.catch(describeChainError)).toBe(message);
});

test.each([
  ['{"error":{"code":-32600,"message":"the plan is used up"}}', 'the plan is used up'],
  ['<html>/v2/secret-key</html>', 'server response 403 Forbidden'],
])('an HTTP error with the body %s is described without the URL', async (body, description) => {
  const server = createServer((_, response) => response.writeHead(403).end(body));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const provider = connectChain(`http://127.0.0.1:${server.address().port}/v2/secret-key`, 1);
  const described = await provider.send('eth_blockNumber', []).catch(describeChainError);
  server.close();
  expect(described).toBe(description);
});
