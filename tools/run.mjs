// Installs and builds whatever is out of date, then runs the given script on the pinned Node.
// This is the first thing that a fresh clone runs, so it must work on Node 20 with no packages.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, whenChanged } from './workspace.mjs';

const node = join(root, 'node_modules/node/bin/node');
const env = {
  ...process.env,
  PATH: [join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter),
};

function runOrExit(command, args, options) {
  // Set-up chatter goes to standard error, which leaves standard output to the script.
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: [0, 2, 2], ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const lockFile = readFileSync(join(root, 'package-lock.json'));
await whenChanged('install', createHash('sha256').update(lockFile).digest('hex'), [node], () => {
  console.error('Installing packages (about a minute, once)…');
  // `npm ci` would empty node_modules under a developer who has just added one package.
  const command = existsSync(node) ? 'install' : 'ci';
  // Under `npm pack`, npm passes its own flags on in the environment.
  const flags = ['--include=dev', '--include=optional', '--no-dry-run', '--no-json', '--no-global'];
  runOrExit('npm', [command, ...flags, '--loglevel=error']);
});

runOrExit(node, ['tools/build.mjs'], { env });

const [script, ...args] = process.argv.slice(2);
if (script) {
  const child = spawn(node, [join(root, script), ...args], {
    // npm moves to the package's root, but a path in the arguments means what the user saw.
    cwd: process.env.INIT_CWD ?? process.cwd(),
    stdio: 'inherit',
    env,
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (code) => process.exit(code ?? 1));
}
