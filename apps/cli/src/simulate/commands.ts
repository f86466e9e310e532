import { formatMoney, parseMoney } from '@doorstep/kernel';
import { DISPATCH_MODES } from '@doorstep/messages';
import { FAULTS, MISHAPS } from '@doorstep/reference-provider/simulated-failures';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { withConnectionOptions } from './connection.js';
import type { CustomerOptions } from './customer.js';
import type { DayOptions } from './day.js';
import type { DriverOptions } from './driver.js';
import type { OrdersOptions } from './orders.js';
import type { ProviderCommandOptions } from './provider.js';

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

function amount(value: string): string {
  const parsed = parseMoney(value);
  if (parsed === null) throw new InvalidArgumentError('Give an amount such as 3.50.');
  return formatMoney(parsed);
}

function circle(value: string): ProviderCommandOptions['area'] {
  const parts = value.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  const [latitude = 0, longitude = 0, radius_metres = 0] = parts;
  if (parts.length === 3 && parts.every(Number.isFinite))
    return { latitude, longitude, radius_metres };
  throw new InvalidArgumentError(
    'Give a latitude, a longitude and metres, such as 39.1,-94.58,50000.',
  );
}

export function addSimulators(simulate: Command): void {
  withConnectionOptions(simulate.command('provider'))
    .description("register, certify and run the reference provider, with an operator's key")
    .addOption(
      new Option('--kind <kind>', '`payment` is the sandbox payment provider')
        .choices(['delivery', 'payment'])
        .default('delivery'),
    )
    .option('--name <name>', "the provider's name")
    .option('--category <names...>', 'what it brings; groceries and fuel unless given')
    .option('--currency <codes...>', 'what a payment provider takes; USD unless given')
    .option(
      '--area <lat,lon,metres>',
      'where it delivers; 50 km around Kansas City unless given',
      circle,
    )
    .option('--fee <amount>', 'what it offers for a leg', amount, '3.00')
    .addOption(
      new Option('--handoff <method>', 'its handoff factor')
        .choices(['pin', 'geofence_code'])
        .default('pin'),
    )
    .addOption(
      new Option('--fault <checks...>', 'break the contract, and fail these checks').choices(
        FAULTS,
      ),
    )
    .addOption(new Option('--mishap <names...>', 'what befalls every real leg').choices(MISHAPS))
    .option(
      '--port <number>',
      'where it listens on 127.0.0.1; a free port unless given',
      numberFrom(1, 65_535),
    )
    .option(
      '--wait <seconds>',
      'how long the harness waits for each callback',
      numberFrom(1, 30),
      5,
    )
    .option('--certify-only', 'exit after the report')
    .action(async (options: ProviderCommandOptions) =>
      (await import('./provider.js')).play(options),
    );

  withConnectionOptions(simulate.command('orders'))
    .description(
      "play the ordering systems, kitchens, customers and drivers, with an operator's key",
    )
    .option('--rate <number>', 'new orders a second, on average', numberFrom(0.001, 1000), 2)
    .option('--count <number>', 'how many orders in all', numberFrom(1, 1_000_000), 20)
    .option('--drivers <number>', 'how many drivers share them', numberFrom(1, 1000), 3)
    .addOption(
      new Option('--mode <mode>', "the tenant's dispatch mode, until the run ends").choices(
        DISPATCH_MODES,
      ),
    )
    .option('--all-delivered', 'play no pickups, tables, cancellations or failures')
    .action(async (options: OrdersOptions) => (await import('./orders.js')).play(options));

  simulate
    .command('day')
    .description(
      'play a day through the planner and through nearest-driver dispatch, with no server',
    )
    .argument('[folder]', "a day in the format of Grubhub's instances; a made-up one unless given")
    .option('--trips <file>', "save the planner's trips, one to a line: MINUTE DRIVER ORDER…")
    .option('--extra-drivers <number>', 'also play it with this many more', numberFrom(1, 1000))
    .option('--json', 'print the result for programs')
    .action(async (folder: string | undefined, options: DayOptions) =>
      (await import('./day.js')).play(folder, options),
    );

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
