import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MINUTE_MS, waitFor } from '@doorstep/kernel';
import { freePort, Supervised } from '@doorstep/local';
import type { Bench } from '../bench.js';

const STACK_FILE = '.doorstep/stack.json';
const WAITING = { timeoutMs: 15 * MINUTE_MS, everyMs: 100 };

/** `npm start` in a fresh clone of the last commit, with an empty npm cache, up to its checked receipt. */
export async function run(bench: Bench): Promise<void> {
  const clone = join(bench.scratch, 'clone');
  execFileSync('git', [
    'clone',
    '-q',
    fileURLToPath(new URL('../../../..', import.meta.url)),
    clone,
  ]);

  // A user's shell has nothing that npm or this workspace added.
  const own = Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$|TEST_)/.test(name));
  const folders = process.env.PATH?.split(':').filter((each) => !each.includes('node_modules'));
  const startedAt = performance.now();
  const start = new Supervised({
    name: 'npm start',
    command: 'npm',
    args: ['start', '--', '--port', String(await freePort())],
    cwd: clone,
    env: {
      ...Object.fromEntries(own),
      PATH: folders?.join(':'),
      npm_config_cache: join(bench.scratch, 'npm-cache'),
    },
    logFile: join(bench.scratch, 'first-start.log'),
  });
  const failed = new AbortController();
  start.on('died', (cause) => failed.abort(new Error(`npm start ended with ${cause}`)));
  const secondsUntil = async (file: string): Promise<number> => {
    await waitFor(file, () => existsSync(join(clone, file)), { ...WAITING, signal: failed.signal });
    return (performance.now() - startedAt) / 1000;
  };

  try {
    const installed = await secondsUntil('node_modules/.cache/doorstep/install');
    const built = await secondsUntil('node_modules/.cache/doorstep/pages');
    const ready = await secondsUntil(STACK_FILE);
    const steps = { installing: installed, building: built - installed, starting: ready - built };
    for (const [step, seconds] of Object.entries(steps))
      console.log(`${step}: ${seconds.toFixed(1)} s`);
    bench.check('the first start, over its install alone', ready / installed, { atMost: 1.6 });
  } finally {
    // npm passes no signal on, so its whole process group gets one, as from Ctrl-C.
    if (start.pid) process.kill(-start.pid, 'SIGINT');
    await start.stop();
    await waitFor('the stack to stop', () => !existsSync(join(clone, STACK_FILE)));
  }
}
