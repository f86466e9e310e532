import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SECOND_MS } from '@doorstep/kernel';
import { z } from 'zod';
import { readJsonFile, writePrivateJson } from '../files.js';
import { complain, say, shown, tame } from '../terminal.js';
import { look, type Sight } from './look.js';
import { connectSources, type SourceOptions } from './sources.js';

export interface MonitorOptions extends SourceOptions {
  readonly state?: string;
  readonly every: number;
  readonly stallAfter: number;
  readonly quietAfter?: number;
  readonly once?: boolean;
}

const memory = z.object({
  checkpoint: z.string().nullable(),
  grew_at: z.number(),
  unsettled_since: z.number().nullable(),
});
type Memory = z.output<typeof memory>;

const EXIT_CODES = { OK: 0, WAITING: 0, FORK: 1, STALL: 3 };
type Report = readonly [state: keyof typeof EXIT_CODES, detail: string];

function remember(known: Memory, sight: Sight, now: number): Memory {
  if (sight.kind === 'fork') return known;
  const checkpoint = sight.note ?? known.checkpoint;
  return {
    checkpoint,
    grew_at: checkpoint === known.checkpoint ? known.grew_at : now,
    unsettled_since: sight.kind === 'agreed' ? null : (known.unsettled_since ?? now),
  };
}

function judge(known: Memory, sight: Sight, options: MonitorOptions, now: number): Report {
  const hasLasted = (since: number | null, seconds = Infinity): boolean =>
    since !== null && now - since >= seconds * SECOND_MS;
  if (sight.kind === 'fork') return ['FORK', sight.why];
  if (sight.kind === 'unsettled') {
    return [hasLasted(known.unsettled_since, options.stallAfter) ? 'STALL' : 'WAITING', sight.why];
  }
  return hasLasted(known.grew_at, options.quietAfter)
    ? ['STALL', `the log has not grown since ${new Date(known.grew_at).toISOString()}`]
    : ['OK', `the log and the contract agree on ${sight.size} entries`];
}

async function follow(options: MonitorOptions): Promise<number> {
  const sources = await connectSources(options);
  const saved = options.state === undefined ? null : readJsonFile(options.state, memory);
  let known: Memory = saved ?? { checkpoint: null, grew_at: Date.now(), unsettled_since: null };
  let lastLine = '';
  for (;;) {
    const sight = await look(sources, known.checkpoint);
    const now = Date.now();
    known = remember(known, sight, now);
    if (options.state !== undefined) writePrivateJson(options.state, known);

    const [state, detail] = judge(known, sight, options, now);
    const line = `${state}: ${tame(detail)}`;
    if (line !== lastLine) say(`${new Date(now).toISOString()} ${line}`);
    lastLine = line;
    if (sight.kind === 'fork') {
      say('Keep these signed checkpoints as evidence:');
      for (const note of new Set([known.checkpoint ?? sight.note, sight.note])) say(shown(note));
    }
    if (sight.kind === 'fork' || options.once) return EXIT_CODES[state];
    await sleep(Math.max(options.every, 1) * SECOND_MS);
  }
}

/** Returns the exit code. Without `once`, only a fork or a failure to start ends it. */
export async function monitor(options: MonitorOptions): Promise<number> {
  try {
    return await follow(options);
  } catch (error) {
    complain(messageOf(error));
    return 2;
  }
}
