// Runs the `doorstep` command as a user would: built, and in processes of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, globSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connectChain, Registry } from '@doorstep/contracts';
import { generateDeviceKey } from '@doorstep/receipt';
import { DoorstepClient, registerDevice } from '@doorstep/sdk';
import { ANVIL_CHAIN_ID, Api, prove, waitFor } from '@doorstep/testing';

const BIN = fileURLToPath(new URL('../../../apps/cli/bin/doorstep.js', import.meta.url));

function launch(args, options = {}) {
  const child = spawn(process.execPath, [BIN, ...args], options);
  const run = { child, output: '', closed: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (run.output += text));
  }
  return run;
}

export async function doorstep(args, { input = undefined, ...options } = {}) {
  const run = launch(args, options);
  if (input !== undefined) run.child.stdin.end(input);
  const [code] = await run.closed;
  return { code, output: run.output };
}

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing collects orphans, a dead one stays in the table as a zombie.
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

export class LocalStack {
  /** Private to this user, as a home directory is. */
  readonly scratch = mkdtempSync(join(tmpdir(), 'doorstep e2e '));
  readonly data = join(this.scratch, 'data');
  run;
  /** stack.json as it was when the stack became ready. */
  info;

  constructor(private readonly env = {}) {}

  async start(flags = ['--no-demo']) {
    const port = this.info ? new URL(this.info.url).port : '0';
    const args = ['start', '--data', this.data, '--port', port, ...flags];
    this.run = launch(args, { env: { ...process.env, ...this.env } });
    const { child } = this.run;
    const hasEnded = () => (child.exitCode ?? child.signalCode) !== null;
    const isReady = () => hasEnded() || this.current().pid === child.pid;
    await waitFor('the stack', isReady, { timeoutMs: 110_000 }).catch((cause) => {
      throw new Error(`The stack did not start.\n${this.account()}`, { cause });
    });
    if (hasEnded())
      throw new Error(`${this.account()}\nIt ended with ${child.exitCode ?? child.signalCode}.`);
    this.info = this.current();
    return this;
  }

  /** What it printed, and how each log ends. */
  account() {
    const logs = globSync(join(this.data, 'logs/*.log')).map(
      (file) => `${basename(file)}: …${readFileSync(file, 'utf8').slice(-400)}`,
    );
    return [this.run.output, ...logs].join('\n');
  }

  current() {
    return JSON.parse(readFileSync(join(this.data, 'stack.json'), 'utf8'));
  }

  api(key = this.info.operator_key) {
    return Api.withKey(this.info.url, key);
  }

  /** A client that retries, as a partner's does. */
  client(key = this.info.operator_key) {
    return new DoorstepClient({ url: this.info.url, key, retryForMs: 90_000 });
  }

  async newDevice(driverId, curve?) {
    const device = { driverId, key: generateDeviceKey(curve) };
    await registerDevice(this.client(), device);
    return device;
  }

  prove(device, orderId) {
    return prove(this.client(), device, orderId);
  }

  get chainFlags() {
    return ['--rpc', this.info.rpc_url, '--contract', this.info.contract];
  }

  witness() {
    const { rpc_url, contract } = this.info;
    const registry = new Registry(contract, connectChain(rpc_url, ANVIL_CHAIN_ID));
    return {
      chainId: ANVIL_CHAIN_ID,
      contract,
      checkpointSize: (root) => registry.checkpointSize(root),
    };
  }

  verify(receipt, flags = []) {
    const file = join(this.scratch, `${crypto.randomUUID()}.json`);
    writeFileSync(file, JSON.stringify(receipt));
    return doorstep(['verify', file, '--log-key', this.info.log_key, ...flags]);
  }

  async stop(signal = 'SIGINT') {
    this.run.child.kill(signal);
    return (await this.run.closed)[0];
  }

  async remove() {
    await this.stop();
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 10 });
  }
}
