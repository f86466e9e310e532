import { pause } from '@doorstep/kernel';
import {
  type Fault,
  type Mishap,
  type ProviderOptions,
  ReferenceProvider,
} from '@doorstep/reference-provider';
import { heading, MARKS, printLine } from '../terminal.js';
import { connect, type ConnectionOptions } from './connection.js';

export interface ProviderCommandOptions
  extends ConnectionOptions, Pick<ProviderOptions, 'kind' | 'name' | 'port' | 'fee' | 'area'> {
  readonly category?: string[];
  readonly currency?: string[];
  readonly handoff: 'pin' | 'geofence_code';
  readonly fault?: Fault[];
  readonly mishap?: Mishap[];
  readonly wait: number;
  readonly certifyOnly?: boolean;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export async function play(options: ProviderCommandOptions): Promise<void> {
  const client = connect(options);
  let isLive = false;
  const provider = await ReferenceProvider.start({
    ...options,
    client,
    categories: options.category,
    currencies: options.currency,
    handoffMethod: options.handoff,
    faults: options.fault,
    mishaps: options.mishap,
    log: (line) => isLive && printLine(`  ${line}`),
  });
  try {
    heading(`Certifying the provider ${provider.id}`);
    const { status, checks } = await provider.certify(options.wait);
    for (const { name, outcome, detail } of checks)
      printLine(`  ${outcome === 'failed' ? MARKS.failed : MARKS.passed} ${name}: ${detail}`);
    if (status !== 'passed')
      throw new Error('The provider failed certification, and was not launched.');
    if (options.certifyOnly) return;

    const stopping = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
      process.once(signal, () => stopping.abort());
    await provider.launch();
    isLive = true;
    heading('It is live as a sandbox: no real goods or money move. Ctrl-C suspends it.');
    while (!stopping.signal.aborted) await pause(LONGEST_TIMER_MS, stopping.signal);
    await client.call('POST /providers/{id}/suspend', { path: { id: provider.id } });
  } finally {
    await provider.stop();
  }
}
