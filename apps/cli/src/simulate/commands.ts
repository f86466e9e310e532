import { type Command, InvalidArgumentError, Option } from 'commander';
import { withConnectionOptions } from './connection.js';
import type { CustomerOptions } from './customer.js';
import type { DriverOptions } from './driver.js';
import type { OrdersOptions } from './orders.js';

const numberFrom =
  (min: number, max: number) =>
  (value: string): number => {
    const isWhole = Number.isInteger(min);
    const form = isWhole ? /^\d+$/ : /^\d*\.?\d+$/;
    if (form.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw new InvalidArgumentError(
      `Give a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}.`,
    );
  };

export function addSimulators(simulate: Command): void {
  withConnectionOptions(simulate.command('orders'))
    .description("play the ordering systems, customers and drivers, with an operator's key")
    .option('--rate <number>', 'new orders a second', numberFrom(0.001, 1000), 2)
    .option('--count <number>', 'how many orders in all', numberFrom(1, 1_000_000), 20)
    .option('--drivers <number>', 'how many drivers share them', numberFrom(1, 1000), 3)
    .action(async (options: OrdersOptions) => (await import('./orders.js')).play(options));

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
