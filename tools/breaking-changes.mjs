// Fails if the API or an event, as committed, would break a program written against a release
// (checks/releases.json) or the version before the last change. It needs oasdiff: run .ci/install.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asOpenApi } from './reference/events-as-openapi.mjs';
import { checkTools, root } from './workspace.mjs';

const DOCUMENTS = {
  'docs/reference/openapi.json': (document) => document,
  'docs/reference/asyncapi.json': asOpenApi,
};

const CORRECTIONS = join(root, 'tools/checks/corrections.txt');
const releases = Object.values(JSON.parse(readFileSync(join(root, 'tools/checks/releases.json'))));

/**
 * oasdiff pairs the branches of a union by title, and takes an untitled one that has changed in any
 * way for a new one. Titled by the constant that tells it apart, each is compared with its earlier self.
 */
function withTitledKinds(keyword, branches) {
  if (keyword !== 'oneOf' || !Array.isArray(branches)) return branches;
  return branches.map((branch) => {
    const kind = Object.entries(branch.properties ?? {}).find(([, of]) => of.enum?.length === 1);
    return kind ? { title: `${kind[0]} ${kind[1].enum[0]}`, ...branch } : branch;
  });
}

const git = (...args) => execFileSync('git', args, { cwd: root, encoding: 'utf8', maxBuffer: 1e9 });
const lines = (text) => text.split('\n').filter(Boolean);
const scratch = mkdtempSync(join(tmpdir(), 'doorstep-breaking-'));

for (const [path, convert] of Object.entries(DOCUMENTS)) {
  const save = (name, text) => {
    writeFileSync(join(scratch, name), JSON.stringify(convert(JSON.parse(text)), withTitledKinds));
    return join(scratch, name);
  };
  const now = save('now.json', readFileSync(join(root, path), 'utf8'));
  const earlier = [...releases, ...lines(git('log', '-2', '--format=%h', '--', path))];
  for (const revision of earlier) {
    const then = save('then.json', git('show', `${revision}:${path}`));
    const args = ['breaking', then, now, '--fail-on', 'ERR', '--color', 'never'];
    if (!releases.includes(revision)) args.push('--err-ignore', CORRECTIONS);
    const { status, stdout, stderr, error } = spawnSync(join(checkTools, 'oasdiff'), args);
    if (status === 0) console.log(`${path} keeps its promises of ${revision}`);
    else {
      console.error(`${path} breaks what it was at ${revision}:\n${error ?? stdout + stderr}`);
      process.exitCode = 1;
    }
  }
}
rmSync(scratch, { recursive: true });
