import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SECOND_MS } from '@doorstep/kernel';
import { z } from 'zod';
import { readJsonFile, writePrivateJson } from '../files.js';
import { displayValue, escapeControls, printError, printLine } from '../terminal.js';
import { type Observation, observe } from './observe.js';
import { connectSources, type SourceOptions } from './sources.js';

export interface MonitorOptions extends SourceOptions {
  readonly state?: string;
  readonly every: number;
  readonly stallAfter: number;
  readonly quietAfter?: number;
  readonly once?: boolean;
}

const monitorState = z.object({
  checkpoint: z.string().nullable(),
  grew_at: z.number(),
  unsettled_since: z.number().nullable(),
});
type MonitorState = z.output<typeof monitorState>;

const EXIT_CODES = { OK: 0, WAITING: 0, FORK: 1, STALL: 3 };
type Report = readonly [state: keyof typeof EXIT_CODES, detail: string];

function nextState(known: MonitorState, observation: Observation, now: number): MonitorState {
  if (observation.kind === 'fork') return known;
  const checkpoint = observation.note ?? known.checkpoint;
  return {
    checkpoint,
    grew_at: checkpoint === known.checkpoint ? known.grew_at : now,
    unsettled_since: observation.kind === 'agreed' ? null : (known.unsettled_since ?? now),
  };
}

function reportOn(
  known: MonitorState,
  observation: Observation,
  options: MonitorOptions,
  now: number,
): Report {
  const hasLasted = (since: number | null, seconds = Infinity): boolean =>
    since !== null && now - since >= seconds * SECOND_MS;
  if (observation.kind === 'fork') return ['FORK', observation.why];
  if (observation.kind === 'unsettled') {
    return [
      hasLasted(known.unsettled_since, options.stallAfter) ? 'STALL' : 'WAITING',
      observation.why,
    ];
  }
  return hasLasted(known.grew_at, options.quietAfter)
    ? ['STALL', `the log has not grown since ${new Date(known.grew_at).toISOString()}`]
    : ['OK', `the log and the contract agree on ${observation.size} entries`];
}

async function follow(options: MonitorOptions): Promise<number> {
  const sources = await connectSources(options);
  const saved = options.state === undefined ? null : readJsonFile(options.state, monitorState);
  let known: MonitorState = saved ?? {
    checkpoint: null,
    grew_at: Date.now(),
    unsettled_since: null,
  };
  let lastLine = '';
  for (;;) {
    const observation = await observe(sources, known.checkpoint);
    const now = Date.now();
    known = nextState(known, observation, now);
    if (options.state !== undefined) writePrivateJson(options.state, known);

    const [state, detail] = reportOn(known, observation, options, now);
    const line = `${state}: ${escapeControls(detail)}`;
    if (line !== lastLine) printLine(`${new Date(now).toISOString()} ${line}`);
    lastLine = line;
    if (observation.kind === 'fork') {
      printLine('Keep these signed checkpoints as evidence:');
      for (const note of new Set([known.checkpoint ?? observation.note, observation.note]))
        printLine(displayValue(note));
    }
    if (observation.kind === 'fork' || options.once) return EXIT_CODES[state];
    await sleep(Math.max(options.every, 1) * SECOND_MS);
  }
}

/** Returns the exit code. Without `once`, only a fork or a failure to start ends it. */
export async function monitor(options: MonitorOptions): Promise<number> {
  try {
    return await follow(options);
  } catch (error) {
    printError(messageOf(error));
    return 2;
  }
}
