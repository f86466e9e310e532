// Drives traffic through the whole system while its parts fail, then checks what was acknowledged.
import { randomInt } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '@doorstep/kernel';
import { hasJavaAndMaven } from '@doorstep/testing/servers';
import { type Finding, finding, report } from './checks/finding.js';
import { type Plan, run } from './run.js';

const USAGE = 'Usage: npm run chaos -- [--seed N] [--faults N] [--without-inbox]';

function wholeNumber(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new Error(`${flag} takes a whole number of up to nine digits.`);
}

function readPlan(): Plan {
  try {
    const { values } = parseArgs({
      options: {
        seed: { type: 'string' },
        faults: { type: 'string' },
        'without-inbox': { type: 'boolean', default: false },
      },
    });
    if (!hasJavaAndMaven()) throw new Error('Install Java and Maven, which Kafka needs.');
    return {
      seed: wholeNumber('--seed', values.seed) ?? randomInt(1_000_000),
      faults: wholeNumber('--faults', values.faults),
      withoutInbox: values['without-inbox'],
    };
  } catch (error) {
    console.error(`${messageOf(error)}\n${USAGE}`);
    process.exit(2);
  }
}

const plan = readPlan();
const scratch = mkdtempSync(join(tmpdir(), 'doorstep-chaos-'));
const cleanUp = new AsyncDisposableStack();
const findings = await run(plan, scratch, cleanUp).catch((error: unknown): Finding[] => [
  finding('Every service recovered', 'the run went to its end', 1, [messageOf(error)]),
]);
await cleanUp.disposeAsync();

const { lines, failed } = report(findings);
if (failed > 0) console.log(`The logs are in ${scratch}`);
else rmSync(scratch, { recursive: true, force: true });
console.log(['', ...lines].join('\n'));
// After a run that broke off, clients may still be retrying.
process.exit(failed > 0 ? 1 : 0);
