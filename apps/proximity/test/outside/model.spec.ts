import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const model = fileURLToPath(new URL('../../../../tools/checks/protocol.pml', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'doorstep-model-'));
afterAll(() => rmSync(cwd, { recursive: true, force: true }));

const run = (command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', timeout: 100_000 });

/** The verifier's report. It exits with 0 whatever it finds. */
function check(...flags) {
  run('spin', ...flags.map((flag) => `-D${flag}`), '-a', model);
  run('gcc', '-DSAFETY', '-w', '-o', 'pan', 'pan.c');
  return run('./pan', '-n');
}

test('in every state: one proof a session, none without its token, signature and fresh nonce', () => {
  const report = check();
  expect(report).toMatch(/Full statespace search/);
  expect(report).toMatch(/errors: 0$/m);
  expect(report).not.toMatch(/Search not completed|max search depth too small|out of memory/);
});

test.each([
  ['the nonce check', 'NO_NONCE_CHECK', 'wasFresh'],
  ['the token check', 'NO_TOKEN_CHECK', 'hasToken'],
  ['the signature check', 'NO_SIGNATURE_CHECK', 'isSigned'],
  ["the write's guard of the session", 'NO_SESSION_GUARD', '(proofsOf[session]==1)'],
  ['the unique index of offline nonces', 'NO_NONCE_INDEX', '(usesOf[nonce]==1)'],
])('the check fails without %s', (_, flag, claim) => {
  expect(check(flag)).toContain(`assertion violated ${claim}`);
});

test('proofs do get in: both sessions can be completed, one offline after it expired', () => {
  expect(check('DENY_SUCCESS')).toMatch(/assertion violated .*offline/);
});
