import { type Command, Option } from 'commander';
import { withConnectionOptions } from './connection.js';
import type { CustomerOptions } from './customer.js';
import type { DriverOptions } from './driver.js';

export function addSimulators(simulate: Command): void {
  withConnectionOptions(simulate.command('customer'))
    .description('open a doorstep session, and show its QR code')
    .option('--order <id>', 'the order; a new one unless given')
    .option('--customer <id>', 'the customer', 'sample-customer')
    .option('--png <file>', 'also save the QR code as an image')
    .action(async (options: CustomerOptions) => (await import('./customer.js')).play(options));

  withConnectionOptions(simulate.command('driver'))
    .description("scan a customer's code, sign it, submit the proof and save the receipt")
    .argument('<code>', 'a PNG image of the QR code, or the text that it holds')
    .option('--driver <id>', 'the driver', 'simulated-driver')
    .addOption(
      new Option('--curve <name>', "the curve of a new device's key")
        .choices(['secp256k1', 'p256'])
        .default('secp256k1'),
    )
    .option('--out <file>', 'where to save the receipt; receipt-ID.json unless given')
    .action(async (code: string, options: DriverOptions) =>
      (await import('./driver.js')).play(code, options),
    );
}
