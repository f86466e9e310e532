// Importing this puts a proxy that can stage a node's faults between each test's service and chain.
import { jest } from '@jest/globals';
import { rpcProxyFor, testLogger, waitFor } from '@doorstep/testing';
import { chain, service, start } from './anchoring-rig.js';

export let node;
let warn;

beforeEach(async () => {
  node = await rpcProxyFor(chain.url);
  warn = jest.spyOn(testLogger, 'warn');
});
afterEach(() => {
  node.close();
  warn.mockRestore();
});

export const startOnNode = (settings = {}) => start({ CHAIN_RPC_URL: node.url, ...settings });

/** What the service has warned of: an error's message, or else the line's own. */
export const warnings = () => warn.mock.calls.map(([{ err }, line]) => err?.message ?? line);

export const warned = (text) =>
  waitFor(`a warning of "${text}"`, () => warnings().some((line) => line.includes(text)));

/** Waits until the node has answered `count` more calls of a method. */
export function moreCalls(method, count) {
  const wanted = node.callsAnswered(method) + count;
  return waitFor(`${count} calls of ${method}`, () => node.callsAnswered(method) >= wanted);
}

/** A fault for one method. */
export const on = (method, fault) => (call, next) =>
  call.method === method ? Promise.resolve(fault(call, next)) : next(call);

export const announcedSizes = async () =>
  (await service.published())
    .filter((event) => event.event_type === 'log.checkpoint_anchored')
    .map((event) => event.payload.size);
