import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectChain } from '@doorstep/contracts';
import { noteSigner } from '@doorstep/merkle';
import { ANVIL_CHAIN_ID, ok, waitFor } from '@doorstep/testing';
import { doorstep, LocalStack } from './local-stack.js';

let stack, receipt;
beforeAll(async () => {
  stack = await new LocalStack().start([]);
  receipt = JSON.parse(readFileSync(join(stack.data, 'receipt.json'), 'utf8'));
});
afterAll(() => stack.remove());

const run = (...args) => doorstep(args, { cwd: stack.scratch });

describe('with the stack running', () => {
  test('a first start ends in a checked receipt, and prints the links and keys', async () => {
    const { url, operator_key, log_key } = stack.info;
    await waitFor('the last line', () => stack.run.output.includes('Ctrl-C'));
    for (const text of ['The receipt is valid.\n', `${url}/docs`, operator_key, log_key]) {
      expect(stack.run.output).toContain(text);
    }
    const chain = connectChain(stack.info.rpc_url, ANVIL_CHAIN_ID);
    const { date } = await chain.getBlock(receipt.anchor.block_number);
    expect(stack.run.output).toContain(`existed by ${date.toISOString()}`);
    const { data } = await ok(stack.api().get('/delivery-orders?order_id=sample-1001'));
    expect(data).toMatchObject([{ status: 'delivered', proof_event_id: receipt.record.event_id }]);
  });

  test('a port or a data folder in use gets one line', async () => {
    const { port } = new URL(stack.info.url);
    expect(await run('start', '--data', 'other', '--port', port)).toEqual({
      code: 1,
      output: `Port ${port} is in use. Pick another with: npm start -- --port N\n`,
    });
    expect(await run('start', '--data', 'data', '--port', '0')).toEqual({
      code: 1,
      output: expect.stringMatching(/^.* is in use by another Doorstep\..*\n$/),
    });
    await ok(stack.api().get('~/health'));
  });

  test("the simulated driver scans the simulated customer's QR code", async () => {
    const order = 'A-7 \u001b[31m\u2028x\u202e';
    const shown = await run(
      'simulate',
      'customer',
      '--data',
      'data',
      '--order',
      order,
      '--png',
      'code.png',
    );
    expect(shown.output).toMatch(/[█▀▄]{10}/);
    const scanned = await run(
      'simulate',
      'driver',
      'code.png',
      '--data',
      'data',
      '--curve',
      'p256',
      '--out',
      'r.json',
    );
    expect(scanned.code).toBe(0);

    const checked = await run('verify', 'r.json', '--log-key', stack.info.log_key);
    expect(checked.output).toMatch(
      /Signed by the driver[^]*"A-7 \\u001b\[31m\\u2028x"[^]*Asserted only/,
    );
    const again = await run('simulate', 'driver', 'code.png', '--data', 'data');
    expect([again.code, again.output]).toEqual([
      1,
      expect.stringContaining('already has its proof'),
    ]);
  });

  test('the contract comes from the caller, not from the receipt', async () => {
    const elsewhere = ['--rpc', stack.info.rpc_url, '--contract', `0x${'11'.repeat(20)}`];
    const claiming = { ...receipt, anchor: { ...receipt.anchor, contract: elsewhere[3] } };
    expect((await stack.verify(receipt, stack.chainFlags)).code).toBe(0);
    expect((await stack.verify(claiming, elsewhere)).output).toContain('Failed: chain.');
    expect((await stack.verify(claiming, stack.chainFlags)).output).toContain('Failed: chain.');
    expect((await stack.verify(receipt, elsewhere.slice(0, 2))).code).toBe(2);
  });
});

describe('with every server stopped', () => {
  beforeAll(() => stack.stop());

  test('a receipt passes, and the verdict says that the chain was not checked', async () => {
    expect(await stack.verify(receipt)).toEqual({
      code: 0,
      output: expect.stringContaining('The receipt is valid. The chain was not checked'),
    });
    expect(JSON.parse((await stack.verify(receipt, ['--json'])).output)).toMatchObject({
      valid: true,
      chain_checked: false,
      existed_by: null,
      signed_by_driver: { order_id: 'sample-1001' },
    });
  });

  test.each([
    ['order', (r) => (r.record.order_id = 'other'), 'signed_facts, log_inclusion'],
    ['time of receipt', (r) => (r.record.backend_received_at = 'earlier'), 'log_inclusion'],
    [
      'signature',
      (r) => (r.record.dp_signature = '1'.repeat(128)),
      'driver_signature, log_inclusion',
    ],
    [
      'index',
      (r) => (r.tlog_proof = r.tlog_proof.replace(/index \d+/, 'index 99')),
      'log_inclusion',
    ],
    [
      'checkpoint',
      (r) => (r.tlog_proof = r.tlog_proof.replace(/\n\d+\n/, '\n99\n')),
      'checkpoint_signature',
    ],
    [
      'registration',
      (r) => (r.key_registration.record.registered_at = 'earlier'),
      'key_registration',
    ],
    ['shape', (r) => delete r.record.dp_id, 'format'],
  ])('a receipt with an altered %s fails, naming the check', async (_, alter, checks) => {
    const altered = structuredClone(receipt);
    alter(altered);
    expect(await stack.verify(altered)).toEqual({
      code: 1,
      output: expect.stringContaining(`Failed: ${checks}.`),
    });
  });

  test('a receipt fails under another log key', async () => {
    const { verifierKey } = noteSigner(stack.info.log_key.split('+')[0], new Uint8Array(32));
    expect(await run('verify', 'data/receipt.json', '--log-key', verifierKey)).toEqual({
      code: 1,
      output: expect.stringContaining('Failed: checkpoint_signature'),
    });
  });

  test('what gives no verdict exits with 2, naming the cause', async () => {
    writeFileSync(join(stack.scratch, 'cut.json'), JSON.stringify(receipt).slice(0, 200));
    const key = ['--log-key', stack.info.log_key];
    for (const [args, cause] of [
      [['missing.json', ...key], 'missing.json does not exist'],
      [['cut.json', ...key], 'cut.json is not valid JSON'],
      [['data', ...key], 'data is a folder'],
      [['data/receipt.json', '--log-key', 'nonsense'], '--log-key cannot be read'],
      [['data/receipt.json'], '--log-key'],
      [['data/receipt.json', ...key, ...stack.chainFlags], 'The chain could not be read'],
    ]) {
      expect(await run('verify', ...args)).toEqual({
        code: 2,
        output: expect.stringContaining(cause),
      });
    }
  });
});
