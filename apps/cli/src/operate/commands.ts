import { Argument, type Command } from 'commander';
import { INNER_SERVICES } from '@doorstep/messages';
import { type ConnectionOptions, withConnectionOptions } from '../simulate/connection.js';
import type { TenantOptions } from './create-tenant.js';
import type { ContractOptions } from './deploy-contract.js';
import type { KeyOptions } from './keys.js';

const service = (spelling: string): Argument =>
  new Argument(spelling, 'the service that parked them').choices(['gateway', ...INNER_SERVICES]);

/** What it takes to set up and look after an installation. */
export function addOperatorCommands(program: Command): void {
  program
    .command('keys')
    .description('make every secret of a new installation')
    .argument('<dir>', 'a new folder to write them to')
    .requiredOption('--origin <name>', "the log's name, such as example.com/doorstep")
    .option('--postgres <url>', 'the database server', 'postgres://postgres:5432')
    .action(async (dir: string, options: KeyOptions) =>
      (await import('./keys.js')).makeKeys(dir, options),
    );

  program
    .command('deploy-contract')
    .description('deploy AnchorRegistry at CHAIN_RPC_URL, paid by CHAIN_PRIVATE_KEY')
    .option('--env <file>', 'read settings from this file too, such as anchoring.env')
    .option(
      '--admin <address>',
      'who may grant and revoke writers; the paying account unless given',
    )
    .option('--fund', 'on Anvil, give the account play money first')
    .action(async (options: ContractOptions) =>
      (await import('./deploy-contract.js')).deployContract(options),
    );

  withConnectionOptions(program.command('create-tenant'))
    .description("create a tenant with the administrator's key, and print its operator key")
    .argument('<name>', 'nothing is created if a tenant has this name')
    .option('--time-zone <name>', 'such as America/Chicago', 'UTC')
    .option('--currency <code>', 'such as EUR', 'USD')
    .option('--sample <rpc-url>', 'play the sample order, and check its receipt through this node')
    .action(async (name: string, options: TenantOptions) =>
      (await import('./create-tenant.js')).createTenant(name, options),
    );

  const letters = program.command('dead-letters').description('list and replay parked messages');
  withConnectionOptions(letters.command('list', { isDefault: true }))
    .description('list what is parked')
    .addArgument(service('[service]'))
    .option('--json', 'print each with its message, one a line, for programs')
    .action(async (name: string | undefined, options: ConnectionOptions & { json?: boolean }) =>
      (await import('./dead-letters.js')).list(name, options),
    );
  withConnectionOptions(letters.command('replay'))
    .description('handle parked messages again (exit 1 if any fails again)')
    .addArgument(service('<service>'))
    .argument('[ids...]', 'all of that service, oldest first, unless given')
    .action(async (name: string, ids: string[], options: ConnectionOptions) =>
      (await import('./dead-letters.js')).replay(name, ids, options),
    );
}
