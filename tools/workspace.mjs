import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Where .ci/install puts the tools of the outside checks. */
export const checkTools = join(homedir(), '.cache/doorstep-checks/bin');

const stamps = join(root, 'node_modules/.cache/doorstep');

/** Runs `step` unless it last ran on the same `fingerprint` and its `outputs` are still there. */
export async function whenChanged(name, fingerprint, outputs, step) {
  const stamp = join(stamps, name);
  const fresh = existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint;
  if (fresh && outputs.every((path) => existsSync(path))) return;
  await step();
  mkdirSync(stamps, { recursive: true });
  writeFileSync(stamp, fingerprint);
}
