import { messageOf } from '@doorstep/kernel';
import { Command, InvalidArgumentError, Option } from 'commander';
import { addMonitor } from './monitor/commands.js';
import { addOperatorCommands } from './operate/commands.js';
import { addSimulators } from './simulate/commands.js';
import type { StartOptions } from './stack/start.js';
import { dataOption, printError } from './terminal.js';
import type { VerifyOptions } from './verify/verify.js';

function parsePort(value: string): number {
  if (/^\d{1,5}$/.test(value) && Number(value) <= 65_535) return Number(value);
  throw new InvalidArgumentError('A port is a number from 0 (any free one) to 65535.');
}

// Each command loads its own code, so that `verify` does not wait for the database driver.
const program = new Command('doorstep')
  .description('Takes an order to the door, and gives back a receipt that anyone can check.')
  .showHelpAfterError('(add --help to see the options)')
  // Exit code 1 of `verify` means an invalid receipt, so a wrong command line is 2.
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));

program
  .command('start')
  .description('run every service on this machine, until Ctrl-C')
  .addOption(dataOption())
  .addOption(new Option('--port <number>', "the gateway's port").argParser(parsePort).default(3000))
  .option('--no-demo', 'on a first start, leave the tenant empty')
  .action(async (options: StartOptions) => (await import('./stack/start.js')).start(options));

program
  .command('demo')
  .description('take one order to a checked receipt, on throw-away data')
  .action(async () => (await import('./stack/start.js')).demo());

program
  .command('verify')
  .description('check a receipt, with no Doorstep server (exit 0 valid, 1 invalid, 2 unreadable)')
  .argument('<receipt>', 'a file, or - for standard input')
  .requiredOption('--log-key <key>', "the log's verifier key, from a source that you trust")
  .option('--rpc <url>', 'a node of the chain, to check the anchor and read its time')
  .option('--contract <address>', "the log's contract, from a source that you trust")
  .option('--evidence <file...>', 'photos or signatures to hold against the receipt')
  .option('--json', 'print the verdict for programs')
  .action(async (file: string, options: VerifyOptions) => {
    process.exitCode = await (await import('./verify/verify.js')).verify(file, options);
  });

addMonitor(program);
addOperatorCommands(program);
addSimulators(
  program
    .command('simulate')
    .description('play a part against a running Doorstep, or a day through the planner'),
);

try {
  await program.parseAsync();
} catch (error) {
  printError(messageOf(error));
  process.exitCode = 1;
}
