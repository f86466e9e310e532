import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { waitForReceipt } from '@doorstep/sdk';
import { ok, proxyFor, startTestChain, waitFor } from '@doorstep/testing';
import pMap from 'p-map';
import { isRunning, LocalStack } from '../local-stack.js';

const receiptsOf = (stack, ids) =>
  pMap(ids, (id) => waitForReceipt(stack.client(), id), { concurrency: 8 });

describe('the embedded stack', () => {
  let stack, device;
  beforeAll(async () => {
    stack = await new LocalStack().start();
    device = await stack.newDevice('north');
  });
  afterAll(() => stack.remove());

  const everything = () => [stack.current().pid, ...Object.values(stack.current().processes)];
  const allGone = (pids) => waitFor('the processes to end', () => !pids.some(isRunning));
  const passesOnChain = async (receipt) =>
    (await stack.verify(receipt, stack.chainFlags)).code === 0;

  test.each(['proximity', 'postgres', 'anvil'])('starts %s again when it dies', async (name) => {
    const [before] = await receiptsOf(stack, [await stack.prove(device, `before ${name}`)]);
    const { processes } = stack.current();
    process.kill(processes[name], 'SIGKILL');
    const [after] = await receiptsOf(stack, [await stack.prove(device, `after ${name}`)]);

    expect([await passesOnChain(before), await passesOnChain(after)]).toEqual([true, true]);
    expect(stack.current().processes).toEqual({ ...processes, [name]: expect.any(Number) });
    expect(stack.run.output).toContain(`${name} stopped (SIGKILL)`);
  });

  test('comes back from kill -9 of everything with all that it had acknowledged', async () => {
    const [issued] = await receiptsOf(stack, [
      await stack.prove(device, 'anchored before the kill'),
    ]);
    const [acknowledged, before] = [[], stack.info];
    let isKilled = false;
    const traffic = Array.from({ length: 8 }, async (_, lane) => {
      for (let n = 0; !isKilled; n++) acknowledged.push(await stack.prove(device, `${lane}-${n}`));
    });
    await waitFor('some traffic', () => acknowledged.length >= 50);
    const pids = everything();
    for (const pid of pids) process.kill(pid, 'SIGKILL');
    isKilled = true;
    await allGone(pids);
    // As if the kill had come while Anvil was saving.
    writeFileSync(join(stack.data, 'chain.json'), '{"block":{"num');

    await stack.start();
    const { admin_key, operator_key, log_key, contract } = before;
    expect(stack.info).toMatchObject({ admin_key, operator_key, log_key, contract });
    expect(await passesOnChain(issued)).toBe(true);
    // The clients that were cut off retry, so each lane's last proof is made exactly once.
    await Promise.all(traffic);
    const receipts = await receiptsOf(stack, acknowledged);
    expect(new Set(receipts.map(({ record }) => record.order_id)).size).toBe(acknowledged.length);
    expect(await passesOnChain(receipts.at(-1))).toBe(true);
  }, 240_000);

  test('leaves nothing running after Ctrl-C, and every service stops in order', async () => {
    expect(statSync(join(stack.data, 'stack.json')).mode & 0o777).toBe(0o600);
    const pids = everything();
    expect(await stack.stop('SIGINT')).toBe(0);
    expect(pids.filter(isRunning)).toEqual([]);
    for (const name of ['gateway', 'delivery', 'proximity', 'anchoring']) {
      expect(readFileSync(join(stack.data, `logs/${name}.log`), 'utf8')).toMatch(
        /"msg":"stopped"}\n$/,
      );
    }
  });

  test('leaves nothing running when only the supervisor is killed', async () => {
    await stack.start();
    const pids = everything();
    expect(pids.every(isRunning)).toBe(true);
    await stack.stop('SIGKILL');
    await allGone(pids);
  });
});

describe("on a chain of one's own", () => {
  let chain, proxy, stack, device;
  beforeAll(async () => {
    chain = await startTestChain();
    proxy = await proxyFor(chain.url);
    stack = await new LocalStack({ CHAIN_RPC_URL: proxy.url }).start();
    device = await stack.newDevice('north');
  });
  afterAll(async () => {
    await stack.remove();
    proxy.close();
    await chain.stop();
  });

  const verify = (receipt) =>
    stack.verify(receipt, ['--rpc', chain.url, '--contract', stack.info.contract]);

  test('proofs made while the chain is down are acknowledged, and anchored once it is back', async () => {
    proxy.cut();
    const proofs = await pMap(Array(30).keys(), (n) => stack.prove(device, `outage ${n}`));
    const waiting = await stack.api().get(`/deliveries/${proofs[0]}/receipt`);
    expect([waiting.status, waiting.headers.get('retry-after')]).toEqual([202, '1']);
    expect(await ok(stack.api().get(`/deliveries/${proofs[0]}/verify`))).toMatchObject({
      status: 'pending',
      tx_hash: null,
      blockchain_verified: false,
    });
    proxy.restore();
    expect(await verify((await receiptsOf(stack, proofs)).at(-1))).toMatchObject({ code: 0 });
  });

  test('receipts whose blocks the chain lost pass again, unchanged', async () => {
    const snapshot = await chain.provider.send('evm_snapshot', []);
    const issued = [];
    for (const order of ['a', 'b', 'c'])
      issued.push(...(await receiptsOf(stack, [await stack.prove(device, order)])));
    proxy.cut();
    await chain.provider.send('evm_revert', [snapshot]);
    expect(await verify(issued[0])).toMatchObject({
      code: 1,
      output: expect.stringContaining('Failed: chain.'),
    });

    proxy.restore();
    await receiptsOf(stack, [await stack.prove(device, 'after the loss')]);
    for (const receipt of issued) expect(await verify(receipt)).toMatchObject({ code: 0 });
  });
});
