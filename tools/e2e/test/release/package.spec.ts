import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copySource, plainEnvironment, run, scratchFolder } from '../outside/tools.js';

const scratch = scratchFolder();
const source = join(scratch, 'source');
const shell = (cwd, script) => run('sh', ['-ec', script], { cwd, env: plainEnvironment() });

beforeAll(async () => {
  copySource(source);
  await shell(
    source,
    'git init -q; git add -A; git -c user.name=test -c user.email=test@example.com commit -qm all',
  );
});

async function demoFrom(name, spec) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  return shell(
    folder,
    `npm install --loglevel=error --no-audit ${spec}; npx --no-install doorstep demo`,
  );
}

test('installed from the tarball of npm pack, the demo runs the main job', async () => {
  const tarball = (await shell(source, 'npm pack --loglevel=error')).trim().split('\n').at(-1);
  expect(await shell(source, `tar -tf ${tarball}`)).not.toMatch(/\.spec\.|\/src\/|testing/);
  expect(await demoFrom('from-tarball', join(source, tarball))).toContain('The receipt is valid.');
  const importing = `import('doorstep/sdk').then((sdk) => console.log(sdk.buildEvent('a.b', {}).event_type))`;
  expect(await shell(join(scratch, 'from-tarball'), `node -e "${importing}"`)).toBe('a.b\n');
}, 900_000);

test('installed from a git URL, the demo runs the main job', async () => {
  expect(await demoFrom('from-git', `git+file://${source}`)).toContain('The receipt is valid.');
}, 900_000);
