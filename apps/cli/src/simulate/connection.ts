import { join } from 'node:path';
import { DoorstepClient } from '@doorstep/sdk';
import { type Command, Option } from 'commander';
import { readJsonFile } from '../files.js';
import { STACK_FILE, stackFile } from '../stack/stack-file.js';
import { dataOption } from '../terminal.js';
import { requireHttpUrl } from '../urls.js';

export interface ConnectionOptions {
  readonly data: string;
  readonly url?: string;
  readonly key?: string;
}

export function withConnectionOptions(command: Command): Command {
  return command
    .addOption(dataOption())
    .addOption(new Option('--url <url>', 'another Doorstep than the local one').env('DOORSTEP_URL'))
    .addOption(new Option('--key <key>', 'the API key to use there').env('DOORSTEP_KEY'));
}

type LocalKey = 'operator_key' | 'admin_key';

export function connect(options: ConnectionOptions, localKey?: LocalKey): DoorstepClient {
  return new DoorstepClient({ ...locate(options, localKey), retryForMs: 5000 });
}

/** The local stack's key is never sent to a `--url`. */
export function locate(
  { data, url, key }: ConnectionOptions,
  localKey: LocalKey = 'operator_key',
): { url: string; key: string } {
  if (url !== undefined) {
    requireHttpUrl('--url', url);
    if (key === undefined) throw new Error('--url needs --key.');
    return { url, key };
  }
  const stack = readJsonFile(join(data, STACK_FILE), stackFile);
  if (!stack)
    throw new Error(`No stack is running on ${data}. Run npm start, or give --url and --key.`);
  return { url: stack.url, key: key ?? stack[localKey] };
}
