import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'doorstep-slither-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** What every detector finds, at every impact, outside OpenZeppelin's code. */
function findingsIn(path) {
  const input = join(folder, 'input.json');
  const sources = { [path]: { content: readFileSync(join(root, path), 'utf8') } };
  writeFileSync(input, JSON.stringify({ language: 'Solidity', sources, settings: {} }));
  const compiler = ['--compile-force-framework', 'solc-json', '--solc', 'tools/checks/solc.mjs'];
  const { stdout, stderr, error } = spawnSync(
    'slither',
    [input, ...compiler, '--filter-paths', 'node_modules', '--json', '-'],
    { cwd: root, env: process.env, encoding: 'utf8', timeout: 100_000, maxBuffer: 1e8 },
  );
  if (error || !stdout) throw new Error(`Slither gave no report: ${error?.message ?? stderr}`);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ success: true, error: null });
  return (report.results.detectors ?? []).map(
    ({ impact, check, elements }) => `${impact}: ${check} in ${elements[0]?.name}`,
  );
}

test('Slither finds nothing in the registry but what is meant', () => {
  expect(findingsIn('contracts/solidity/AnchorRegistry.sol')).toEqual([
    // `latestSize == 0` picks out the first checkpoint. Slither distrusts the size only because it
    // shares a struct with a block number.
    'Medium: incorrect-equality in storeCheckpoint',
    // It calls the SHA-256 precompile without allocating.
    'Informational: assembly in _hashChildren',
  ]);
});

test('Slither flags a contract that is faulty on purpose', () => {
  expect(findingsIn('contracts/test/outside/Faulty.sol')).toContain(
    'High: reentrancy-eth in withdraw',
  );
});
