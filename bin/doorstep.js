#!/usr/bin/env node
// The package holds its code in release/. In a clone, the command runs from the workspace.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const isClone = existsSync(here('../tools/run.mjs'));
const main = here(`../${isClone ? '' : 'release/'}apps/cli/bin/doorstep.js`);

function handOverTo(node, ...args) {
  const child = spawn(node, [...args, ...process.argv.slice(2)], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}

function packagedNode() {
  try {
    return createRequire(import.meta.url).resolve('node/bin/node');
  } catch {
    console.error(
      'Doorstep needs Node 24, and the package "node" that brings it is not installed.',
    );
    process.exit(2);
  }
}

if (isClone && !existsSync(here('../apps/cli/dist/main.js'))) {
  handOverTo(process.execPath, here('../tools/run.mjs'), 'apps/cli/bin/doorstep.js');
} else if (parseInt(process.versions.node) < 24) handOverTo(packagedNode(), main);
else await import(main);
