import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../../../..', import.meta.url));

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'doorstep-outside-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }), 120_000);
  return folder;
}

/** What a program printed. If it fails, the error holds that too. */
export function run(command, args, options = {}) {
  const settings = { cwd: root, env: process.env, maxBuffer: 1e8, timeout: 600_000, ...options };
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, settings, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
    child.stdin.on('error', () => undefined).end(options.input);
  });
}

/** The environment of a user's own shell: nothing that npm or this workspace added. */
export function plainEnvironment() {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(npm_|INIT_CWD$|TEST_|NODE(?!_EXTRA_CA_CERTS$))/.test(name),
  );
  const PATH = process.env.PATH.split(':').filter((folder) => !folder.includes('node_modules'));
  return { ...Object.fromEntries(own), PATH: PATH.join(':') };
}

/** Copies what git tracks or would track, as it is now. */
export function copySource(target) {
  const script =
    'git ls-files -zco --exclude-standard | tar --null --ignore-failed-read -T- -c | tar -xC "$0"';
  execFileSync('sh', ['-c', `mkdir -p "$0" && ${script}`, target], { cwd: root, stdio: 'ignore' });
}

/** docker-compose.yml as compose-go, the loader inside Docker Compose, resolves it. */
export async function composeProject() {
  return JSON.parse(await run('compose', ['docker-compose.yml']));
}
