import { existsSync, readFileSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { freePort, isListening, LOOPBACK } from './ports.js';
import { Supervised } from './supervised.js';

export interface LocalChain {
  readonly url: string;
  readonly process: Supervised;
  readonly isReady: () => Promise<boolean>;
}

/** Each save writes the whole chain. What a kill loses in between is anchored again. */
const SAVE_EVERY_SECONDS = 60;

/** Starts an Anvil chain from its npm package. Without a `stateFile` it keeps nothing. */
export async function startAnvil(options: {
  logFile: string;
  stateFile?: string;
  /** The one site whose pages may read its answers. */
  pageOrigin?: string;
}): Promise<LocalChain> {
  const { logFile, stateFile, pageOrigin } = options;
  const port = await freePort();
  const saving = stateFile ? ['--state', stateFile, '--state-interval', SAVE_EVERY_SECONDS] : [];
  const cors = pageOrigin ? ['--allow-origin', pageOrigin] : ['--no-cors'];
  const args = ['--host', LOOPBACK, '--port', port, '--quiet', ...cors, ...saving];
  const anvil = new Supervised({
    name: 'anvil',
    command: installedBinary(),
    // Otherwise Anvil writes the state of every old block under the user's home directory.
    args: [...args, '--prune-history', 64].map(String),
    env: {},
    logFile,
    beforeStart: () => {
      if (stateFile) setAsideIfCutShort(stateFile);
    },
  });
  return { url: `http://${LOOPBACK}:${port}`, process: anvil, isReady: () => isListening(port) };
}

function installedBinary(): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch;
  const name = `@foundry-rs/anvil-${process.platform}-${arch}`;
  try {
    return createRequire(import.meta.url).resolve(`${name}/bin/anvil`);
  } catch (cause) {
    throw new Error(`${name} is not installed. Set CHAIN_RPC_URL to use your own chain.`, {
      cause,
    });
  }
}

/** Anvil saves in place, and will not start on the half of a file that a kill can leave. */
function setAsideIfCutShort(stateFile: string): void {
  if (!existsSync(stateFile)) return;
  try {
    JSON.parse(readFileSync(stateFile, 'utf8'));
  } catch {
    renameSync(stateFile, `${stateFile}.broken`);
  }
}
