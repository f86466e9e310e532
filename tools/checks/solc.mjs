#!/usr/bin/env node
// Stands in for the native solc, which is a download, so that Slither uses the build's compiler.
// It answers `--version` and `--standard-json`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import solc from 'solc';

function load(path) {
  const file = path.startsWith('@') ? fileURLToPath(import.meta.resolve(path)) : path;
  return { contents: readFileSync(file, 'utf8') };
}

process.stdout.write(
  process.argv.includes('--version')
    ? `Version: ${solc.version()}\n`
    : solc.compile(readFileSync(0, 'utf8'), { import: load }),
);
