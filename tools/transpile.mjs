// Turns each workspace's src/ into JavaScript in its dist/.
import { existsSync, globSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { transformFile } from '@swc/core';
import { fingerprint } from './steps.mjs';
import { jsc } from './swc-options.mjs';
import { whenChanged } from './workspace.mjs';

/** Vite compiles the pages. */
const WORKSPACES = '{apps/!(web),libs/*,tools/*,contracts}';

const outputOf = (source) => source.replace('/src/', '/dist/').replace(/\.ts$/, '.js');

function isStale(source) {
  const output = outputOf(source);
  // The time of the last change, unlike that of the last write, also moves with a rename.
  return !existsSync(output) || statSync(output).ctimeMs <= statSync(source).ctimeMs;
}

async function transpileFile(source) {
  const output = outputOf(source);
  const { code, map } = await transformFile(source, {
    jsc,
    swcrc: false,
    sourceMaps: true,
    inlineSourcesContent: false,
    sourceFileName: relative(dirname(output), source),
  });
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(`${output}.map`, map);
  writeFileSync(output, `${code}\n//# sourceMappingURL=${basename(output)}.map\n`);
}

function removeOutputs(outputs) {
  for (const output of outputs) {
    for (const file of [output, `${output}.map`]) rmSync(file, { force: true });
  }
}

export async function transpile() {
  const sources = globSync(`${WORKSPACES}/src/**/*.ts`).filter(
    (each) => !each.endsWith('.spec.ts'),
  );
  const outputs = globSync(`${WORKSPACES}/dist/**/*.js`);
  const wanted = new Set(sources.map(outputOf));
  removeOutputs(outputs.filter((output) => !wanted.has(output)));
  await whenChanged('transpiler', fingerprint(['tools/swc-options.mjs']), [], () => {
    console.error('Compiling the services…');
    removeOutputs(outputs);
  });
  await Promise.all(sources.filter(isStale).map(transpileFile)).catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
}
