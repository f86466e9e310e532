import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { noteSigner } from '@doorstep/merkle';
import { waitForReceipt } from '@doorstep/sdk';
import { LocalStack } from '../local-stack.js';

let stack, binary, evidence;

beforeAll(async () => {
  stack = await new LocalStack().start();
  binary = join(stack.scratch, 'go-verifier');
  const cwd = fileURLToPath(new URL('go-verifier', import.meta.url));
  const build = spawnSync('go', ['build', '-buildvcs=false', '-o', binary, '.'], {
    cwd,
    encoding: 'utf8',
  });
  if (build.status !== 0) throw new Error(`go build failed: ${build.error ?? build.stderr}`);

  const [client, device] = [stack.client(), await stack.newDevice('north')];
  const proveSome = async (count) => {
    const orders = Array.from({ length: count }, (_, n) => `Bestellung <${n}> € \u2028 😀`);
    const proofs = await Promise.all(orders.map((order) => stack.prove(device, order)));
    return Promise.all(proofs.map((eventId) => waitForReceipt(client, eventId)));
  };
  const receipt = (await proveSome(10)).at(-1);
  await proveSome(12);
  const latest = await client.get('/log/checkpoint');
  const [from, to] = [receipt.tlog_proof.split('\n\n')[1], latest].map(
    (note) => note.split('\n')[1],
  );
  const { proof } = await client.get(`/log/consistency?from=${from}&to=${to}`);
  evidence = { key: stack.info.log_key, receipt, latest, consistency: proof };
}, 300_000);
afterAll(() => stack.remove());

function check(changes = {}) {
  const input = JSON.stringify({ ...evidence, ...changes });
  const { stdout, stderr } = spawnSync(binary, { input, encoding: 'utf8' });
  return (stdout + stderr).trim();
}

test("Go's transparency-dev/merkle and sumdb/note accept a real receipt, and the log's growth", () => {
  expect(check()).toBe('accepted');
});

test('they refuse an altered record, another key and a broken consistency proof', () => {
  const record = { ...evidence.receipt.record, order_id: 'other' };
  const key = noteSigner(evidence.key.split('+')[0], new Uint8Array(32)).verifierKey;
  expect(check({ receipt: { ...evidence.receipt, record } })).toMatch(/^record: inclusion/);
  expect(check({ key })).toMatch(/^record: note/);
  expect(check({ consistency: evidence.consistency.slice(1) })).toMatch(/^consistency/);
});
