// What the steps of the build and the type check share.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';

export function fingerprint(paths) {
  const hash = createHash('sha256');
  // The root package.json pins the versions of the generators.
  for (const path of ['package.json', ...paths.toSorted()]) hash.update(readFileSync(path));
  return hash.digest('hex');
}

/** Shows what the script printed only if it fails, and then exits. */
export async function runNode(args, env = {}) {
  const options = { env: { ...process.env, ...env }, maxBuffer: Infinity };
  try {
    await promisify(execFile)(process.execPath, args, options);
  } catch ({ stdout = '', stderr = '', message }) {
    console.error(stdout + stderr || message);
    process.exit(1);
  }
}
