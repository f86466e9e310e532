// Whoever knows one service knows all. docs/development.md describes the shape.
import { globSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { INNER_SERVICES } from '@doorstep/messages';

const LAYERS = ['application', 'adaptors', 'http', 'store', 'domain'];
const MOST_FILES = 10;

describe.each(['gateway', ...INNER_SERVICES])('%s', (name) => {
  const cwd = fileURLToPath(new URL(`../../../apps/${name}/src`, import.meta.url));
  const files = globSync('**/*.ts', { cwd, exclude: ['generated/**', '**/*.spec.ts'] });
  const folders = Map.groupBy(files, dirname);

  test('has its entry point, module, database and refusals at the top', () => {
    const expected = ['main.ts', `${name}.module.ts`, 'database.ts', 'refusals.ts'];
    expect(folders.get('.')).toEqual(expect.arrayContaining(expected));
  });

  test('has a folder for each feature, with nothing below it but its rules', () => {
    const isFeature = (path) => {
      const [feature, ...below] = path.split('/');
      return !LAYERS.includes(feature) && ['', 'domain'].includes(below.join('/'));
    };
    expect([...folders.keys()].filter((path) => !isFeature(path))).toEqual([]);
  });

  test(`has no folder of more than ${MOST_FILES} files`, () => {
    expect([...folders].filter(([, own]) => own.length > MOST_FILES)).toEqual([]);
  });
});
