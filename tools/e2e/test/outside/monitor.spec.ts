import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { waitForReceipt } from '@doorstep/sdk';
import { waitFor } from '@doorstep/testing';
import { doorstep, LocalStack } from '../local-stack.js';

let stack, device, mirror, first, second, answers;

const fetchLog = async (path) => (await fetch(`${stack.info.url}${path}`)).text();
const throughMirror = () => ['--url', `http://127.0.0.1:${mirror.address().port}`];

function monitor(...flags) {
  const { url, log_key } = stack.info;
  const target = ['--url', url, '--log-key', log_key, ...stack.chainFlags];
  return doorstep(['monitor', '--once', ...target, ...flags]);
}

async function grow(order) {
  await waitForReceipt(stack.client(), await stack.prove(device, order));
  return fetchLog('/api/v1/log/checkpoint');
}

const agreement = (...flags) =>
  waitFor('agreement', async () => {
    const run = await monitor(...flags);
    return run.output.includes(' OK: ') && run;
  });

beforeAll(async () => {
  stack = await new LocalStack().start();
  device = await stack.newDevice('north');
  first = await grow('A-1');
  second = await grow('A-2');
  // Stands for an operator who answers as they like.
  mirror = createServer(async ({ url }, response) => {
    response.end(answers[url.match(/\/log\/(\w+)/)[1]] ?? (await fetchLog(url)));
  }).listen(0, '127.0.0.1');
  await once(mirror, 'listening');
});
afterAll(async () => {
  mirror?.close();
  await stack?.remove();
});

test('an honest log agrees with the contract as it grows, and a step back is seen', async () => {
  const state = ['--state', join(stack.scratch, 'monitor.json')];
  const sizeSeen = () =>
    Number(JSON.parse(readFileSync(state[1], 'utf8')).checkpoint.split('\n')[1]);
  expect(await agreement(...state)).toMatchObject({ code: 0 });
  const before = sizeSeen();
  await grow('A-3');
  await agreement(...state);
  expect(sizeSeen()).toBeGreaterThan(before);

  answers = { checkpoint: second };
  expect((await monitor(...state, ...throughMirror())).output).toContain('the log went back');
  expect(sizeSeen()).toBeGreaterThan(before);
});

test('a log that stays behind the contract is a stall, once its time is up', async () => {
  answers = { checkpoint: first };
  const [early, late] = [[], ['--stall-after', '0']].map((flags) =>
    monitor(...throughMirror(), ...flags),
  );
  expect(await early).toMatchObject({ code: 0, output: expect.stringContaining('WAITING') });
  expect(await late).toMatchObject({
    code: 3,
    output: expect.stringContaining('STALL: the log shows'),
  });
});

test('a checkpoint that the log cannot join to the contract is a fork', async () => {
  answers = { checkpoint: first, consistency: JSON.stringify({ proof: [] }) };
  const { code, output } = await monitor(...throughMirror());
  expect(code).toBe(1);
  expect(output).toContain("does not agree with the contract's");
  expect(output).toContain(JSON.stringify(first));
});

test('a checkpoint that the log never signed proves nothing', async () => {
  answers = { checkpoint: first.replace(/\n\d+\n/, '\n999\n') };
  const run = await monitor(...throughMirror(), '--stall-after', '0');
  expect(run).toMatchObject({
    code: 3,
    output: expect.stringContaining('no answer that can be checked'),
  });
});

test('an address with no contract is refused', async () => {
  const run = await monitor('--contract', `0x${'1'.repeat(40)}`);
  expect(run).toMatchObject({ code: 2, output: expect.stringContaining('no contract') });
});
