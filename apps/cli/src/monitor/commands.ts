import { type Command, InvalidArgumentError } from 'commander';
import type { MonitorOptions } from './monitor.js';

const WEEK_SECONDS = 604_800;

function parseSeconds(value: string): number {
  if (/^\d{1,6}$/.test(value) && Number(value) <= WEEK_SECONDS) return Number(value);
  throw new InvalidArgumentError(`That is a whole number of seconds, up to ${WEEK_SECONDS}.`);
}

export function addMonitor(program: Command): void {
  program
    .command('monitor')
    .description('follow the log and the contract (exit 1 fork, 2 cannot start, 3 stall)')
    .requiredOption('--url <url>', 'the gateway; no API key is needed')
    .requiredOption('--log-key <key>', "the log's verifier key, from a source that you trust")
    .requiredOption('--rpc <url>', 'a node of the chain')
    .requiredOption('--contract <address>', "the log's contract, from a source that you trust")
    .option('--state <file>', 'where to remember what was seen, between runs')
    .option('--every <seconds>', 'time between looks', parseSeconds, 30)
    .option('--stall-after <seconds>', 'how long the two may differ or be away', parseSeconds, 600)
    .option('--quiet-after <seconds>', 'also a stall: no growth for this long', parseSeconds)
    .option('--once', 'look once and exit')
    .action(async (options: MonitorOptions) => {
      process.exitCode = await (await import('./monitor.js')).monitor(options);
    });
}
