// Makes the workspace ready to run. It checks no types, which would take longer than all of this.
import { globSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import pLimit from 'p-limit';
import { fingerprint, runNode } from './steps.mjs';
import { transpile } from './transpile.mjs';
import { root, whenChanged } from './workspace.mjs';

process.chdir(root);

function generateDatabaseClient(schema) {
  const app = dirname(dirname(schema));
  const outputs = [join(app, 'src/generated/client.ts')];
  return whenChanged(`prisma-${basename(app)}`, fingerprint([schema]), outputs, () => {
    console.error(`Generating the database client of ${basename(app)}…`);
    return runNode(['node_modules/prisma/build/index.js', 'generate', '--schema', schema], {
      // Generating never runs the native engine, but Prisma downloads it unless one is named.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    });
  });
}

function compileContract() {
  const sources = fingerprint(['contracts/compile.mjs', ...globSync('contracts/solidity/*.sol')]);
  return whenChanged('contract', sources, ['contracts/src/generated/artifact.ts'], () => {
    console.error('Compiling the contract…');
    return runNode(['contracts/compile.mjs']);
  });
}

function bundlePages() {
  const sources = globSync([
    'apps/web/{src/**/*.*,*.mjs}',
    '{contracts,libs/kernel,libs/merkle,libs/receipt,libs/sdk}/dist/**/*.js',
  ]);
  return whenChanged('pages', fingerprint(sources), ['apps/web/dist/site/driver.html'], () => {
    console.error('Bundling the pages…');
    const args = ['node_modules/vite/bin/vite.js', 'build', '--config', 'apps/web/vite.config.mjs'];
    return runNode(args, { NODE_ENV: 'production' });
  });
}

await pLimit(availableParallelism()).map(
  [
    compileContract,
    ...globSync('apps/*/prisma/schema.prisma').map((path) => () => generateDatabaseClient(path)),
  ],
  (step) => step(),
);
await transpile();
await bundlePages();
