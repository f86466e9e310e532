// Generates the Prisma clients, the contract's bytecode and the SDK's types, then compiles the workspace.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { globSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { root, whenChanged } from './workspace.mjs';

process.chdir(root);

function fingerprint(paths) {
  const hash = createHash('sha256');
  // The root package.json pins the versions of the generators.
  for (const path of ['package.json', ...paths.sort()]) hash.update(readFileSync(path));
  return hash.digest('hex');
}

function node(args, env = {}) {
  const result = spawnSync(process.execPath, args, { env: { ...process.env, ...env } });
  if (result.status === 0) return;
  process.stderr.write(Buffer.concat([result.stdout, result.stderr]));
  process.exit(1);
}

for (const schema of globSync('apps/*/prisma/schema.prisma')) {
  const app = dirname(dirname(schema));
  const outputs = [join(app, 'src/generated/client.ts')];
  whenChanged(`prisma-${basename(app)}`, fingerprint([schema]), outputs, () => {
    console.error(`Generating the database client of ${basename(app)}…`);
    node(['node_modules/prisma/build/index.js', 'generate', '--schema', schema], {
      // Generating never runs the native engine, but Prisma downloads it unless one is named.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    });
  });
}

const solidity = fingerprint(['contracts/compile.mjs', ...globSync('contracts/solidity/*.sol')]);
whenChanged('contract', solidity, ['contracts/src/generated/artifact.ts'], () => {
  console.error('Compiling the contract…');
  node(['contracts/compile.mjs']);
});

const [openApi, apiTypes] = ['docs/reference/openapi.json', 'libs/sdk/src/generated/api.ts'];
whenChanged('api-types', fingerprint([openApi]), [apiTypes], () => {
  console.error("Generating the SDK's types…");
  const flags = ['--output', apiTypes, '--default-non-nullable=false', '--empty-objects-unknown'];
  node(['node_modules/openapi-typescript/bin/cli.js', openApi, ...flags]);
});

if (globSync('apps/cli/dist/main.js').length === 0) console.error('Compiling the services…');
node(['node_modules/typescript/bin/tsc', '--build']);

const pages = globSync([
  'apps/web/{src/**/*.*,*.mjs}',
  'libs/{kernel,merkle,receipt,sdk}/dist/*.js',
  'contracts/dist/lookup.js',
]);
whenChanged('pages', fingerprint(pages), ['apps/web/dist/site/driver.html'], () => {
  console.error('Bundling the pages…');
  node(['node_modules/vite/bin/vite.js', 'build', '--config', 'apps/web/vite.config.mjs'], {
    NODE_ENV: 'production',
  });
});
