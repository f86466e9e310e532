import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { freePort, whyPortIsUnusable } from '@doorstep/local';
import { type PageLink, pageLinks } from '../demo/page-links.js';
import { walkThrough } from '../demo/walk-through.js';
import { forShell, heading, printLine, table } from '../terminal.js';
import { DataFolder } from './data-folder.js';
import type { StackFile } from './stack-file.js';
import { Stack } from './stack.js';

export interface StartOptions {
  readonly data: string;
  readonly port: number;
  readonly demo: boolean;
}

const SAMPLE_TENANT = 'Sample Restaurants';

export async function start(options: StartOptions): Promise<void> {
  const port = options.port === 0 ? await freePort() : options.port;
  const problem = await whyPortIsUnusable(port);
  if (problem) {
    const cause = problem === 'EADDRINUSE' ? 'is in use' : `cannot be used (${problem})`;
    throw new Error(`Port ${port} ${cause}. Pick another with: npm start -- --port N`);
  }

  await withStack(options.data, async (stack, folder, stopping) => {
    const playsDemo = options.demo && !folder.identity.tenant;
    const running = await stack.start(port, playsDemo ? SAMPLE_TENANT : 'Local');
    if (playsDemo) {
      const receipt = await untilStopped(walkThrough(running), stopping);
      const file = folder.file('receipt.json');
      writeFileSync(file, `${JSON.stringify(receipt, null, 2)}\n`);
      printLine(`\n  Check it yourself:\n  ${verifyCommand(file, running)}`);
    }
    printLinks(running, folder, await pageLinks(running));
    stack.announce(running);
    if (!stopping.aborted) await once(stopping, 'abort');
  });
}

export async function demo(): Promise<void> {
  const data = mkdtempSync(join(tmpdir(), 'doorstep-demo-'));
  // Throw-away data must not end up in the user's own database, topics or contract.
  for (const name of ['DATABASE_URL', 'CHAIN_RPC_URL', 'CHAIN_CONTRACT', 'KAFKA_BROKERS']) {
    process.env[name] = '';
  }
  process.exitCode = 1;
  try {
    await withStack(data, async (stack, _, stopping) => {
      await untilStopped(walkThrough(await stack.start(await freePort(), SAMPLE_TENANT)), stopping);
      process.exitCode = 0;
    });
  } finally {
    rmSync(data, { recursive: true, force: true });
  }
}

/** Whatever happens in `use`, Ctrl-C included, every child is stopped before this returns. */
async function withStack(
  data: string,
  use: (stack: Stack, folder: DataFolder, stopping: AbortSignal) => Promise<void>,
): Promise<void> {
  const folder = await DataFolder.open(data);
  const stopping = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());
  const stack = new Stack(folder, stopping.signal);
  heading('Starting Doorstep');
  try {
    await use(stack, folder, stopping.signal);
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    if (stopping.signal.aborted) printLine('\nStopping…');
    stopping.abort();
    await stack.stop();
    await folder.close();
    // Calls that were still retrying against the stack must not hold the process open.
    setTimeout(() => process.exit(), 200).unref();
  }
}

function untilStopped<T>(work: Promise<T>, stopping: AbortSignal): Promise<T> {
  const stopped = once(stopping, 'abort').then(() => Promise.reject(new Error('Stopped')));
  return Promise.race([work, stopped]);
}

function relativePath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') ? path : short;
}

function verifyCommand(file: string, { log_key, rpc_url, contract }: StackFile): string {
  const words = [
    relativePath(file),
    '--log-key',
    log_key,
    '--rpc',
    rpc_url,
    '--contract',
    contract,
  ];
  return `npx doorstep verify ${words.map(forShell).join(' ')}`;
}

function printLinks(stack: StackFile, folder: DataFolder, pages: readonly PageLink[]): void {
  heading('Doorstep is ready');
  table([
    ...pages,
    ['API', `${stack.url}/api/v1`],
    ['Try it', `${stack.url}/docs`],
    ['Operator key', stack.operator_key],
    ['Admin key', stack.admin_key],
    ['Log key', stack.log_key],
    ['Chain node', stack.rpc_url],
    ['Contract', stack.contract],
    ['Data and logs', relativePath(folder.path)],
  ]);
  printLine('\nCtrl-C stops everything.');
}
