import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { handle, Unreadable } from '@doorstep/kernel';
import {
  type Curve,
  CURVES,
  type DoorCode,
  generateDeviceKey,
  parseDoorCode,
} from '@doorstep/receipt';
import { proveDelivery, registerDevice, waitForReceipt } from '@doorstep/sdk';
import { z } from 'zod';
import { describeFileProblem, readJsonFile, writePrivateJson } from '../files.js';
import { displayValue, forShell, printLine, printSuccess } from '../terminal.js';
import { connect, type ConnectionOptions } from './connection.js';
import { scanPng } from './qr-code.js';

export interface DriverOptions extends ConnectionOptions {
  readonly driver: string;
  readonly curve: Curve;
  readonly out?: string;
}

const savedDevice = z.object({
  key: z.object({ curve: z.enum(CURVES), publicKey: z.string(), secretKey: z.string() }),
  counter: z.int(),
});

export async function play(codeOrImage: string, options: DriverOptions): Promise<void> {
  const client = connect(options);
  const code = scan(codeOrImage);
  printSuccess(`Scanned the code of session ${code.sessionId}`);

  const { key, counter } = nextUseOfDevice(options);
  const device = { driverId: options.driver, key };
  await registerDevice(client, device);
  const { eventId, orderId } = await proveDelivery(client, device, { ...code, counter });
  printSuccess(`Signed for order ${displayValue(orderId)}, and proof ${eventId} was accepted`);

  const { out = `receipt-${eventId}.json` } = options;
  writeFileSync(out, `${JSON.stringify(await waitForReceipt(client, eventId), null, 2)}\n`);
  printSuccess(`Saved the receipt as ${out}`);
  const log = await client.call('GET /log');
  printLine(
    `To check it: npx doorstep verify ${forShell(out)} --log-key ${forShell(log.verifier_key)}`,
  );
}

function scan(codeOrImage: string): DoorCode {
  const isText = /^\s*doorstep:/i.test(codeOrImage);
  try {
    return parseDoorCode(isText ? codeOrImage : scanPng(readFileSync(codeOrImage)));
  } catch (cause) {
    const problem = cause instanceof Unreadable ? cause.message : describeFileProblem(cause);
    throw new Error(`${isText ? 'The code' : codeOrImage} ${problem}.`, { cause });
  }
}

/** The simulated phone keeps its key and counter in a file, as a real one does in its key store. */
function nextUseOfDevice({ data, driver, curve }: DriverOptions): z.output<typeof savedDevice> {
  if (!handle.safeParse(driver).success) {
    throw new Error('--driver must be 1 to 128 letters, digits, hyphens or underscores.');
  }
  mkdirSync(join(data, 'devices'), { recursive: true, mode: 0o700 });
  const file = join(data, 'devices', `${driver}.json`);
  const saved = readJsonFile(file, savedDevice) ?? { key: generateDeviceKey(curve), counter: 0 };
  const device = { ...saved, counter: saved.counter + 1 };
  writePrivateJson(file, device);
  return device;
}
