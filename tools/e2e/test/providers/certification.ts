import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { FAULTS } from '@doorstep/reference-provider';
import { ok, outcome } from '@doorstep/testing';
import { doorstep } from '../local-stack.js';
import { api, market, other, stack } from './setting.js';

test("the partner guide's examples run, with standardwebhooks on both sides, and print what it says", async () => {
  const guide = readFileSync(new URL('../../../../docs/partners.md', import.meta.url), 'utf8');
  const blocks = (language) =>
    [...guide.matchAll(new RegExp(`^\`{3}${language}\\n(.*?)^\`{3}`, 'gms'))]
      .map(([, block]) => block)
      .join('');
  const env = { DOORSTEP_URL: stack.url, DOORSTEP_KEY: market.key };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', blocks('js')],
    { env, timeout: 60_000 },
  );
  expect(stdout).toBe(blocks('text'));
  expect(stdout).toContain('fulfilled');
});

describe('certification', () => {
  test.each(['delivery', 'payment'])(
    'each fault of a %s provider fails its own check, and no other',
    async (kind) => {
      const examine = async (fault) => {
        const provider = await other.start({ kind, faults: [fault] });
        const { status, checks } = await provider.certify();
        expect(
          await outcome(other.api.post(`/providers/${provider.id}/launch`, { daily_cap: 1 })),
        ).toEqual([409, 'provider.wrong_stage']);
        return [
          status,
          ...checks.filter((check) => check.outcome !== 'passed').map(({ name }) => name),
        ];
      };
      expect(await Promise.all(FAULTS.map(examine))).toEqual(
        FAULTS.map((fault) => ['failed', fault]),
      );
    },
  );

  test('the command prints the report, and its exit code tells the result', async () => {
    const run = (...flags) =>
      doorstep([
        'simulate',
        'provider',
        '--url',
        stack.url,
        '--key',
        other.key,
        '--certify-only',
        ...flags,
      ]);
    const [good, bad] = await Promise.all([run(), run('--fault', 'signatures')]);
    expect([good.code, good.output.match(/✓/g).length]).toEqual([0, 6]);
    expect([bad.code, bad.output]).toEqual([
      1,
      expect.stringContaining('signatures: A call that was signed with another key got 202'),
    ]);
  });

  test('no stage can be skipped, and a new URL undoes certification', async () => {
    const { id } = await ok(other.api.post('/providers', { name: 'Ours', kind: 'fleet' }));
    expect(await outcome(other.api.post(`/providers/${id}/certifications`))).toEqual([
      409,
      'provider.wrong_stage',
    ]);
    expect(await outcome(other.api.post(`/providers/${id}/launch`, { daily_cap: 1 }))).toEqual([
      409,
      'provider.wrong_stage',
    ]);
    expect(await outcome(other.api.send('PUT', `/providers/${id}/profile`, {}))).toEqual([
      400,
      'provider.profile_incomplete',
    ]);
    const live = await other.launch({});
    const { url } = await other.client.get(`/providers/${live.id}`);
    expect((await other.client.patch(`/providers/${live.id}`, { url: `${url}moved` })).stage).toBe(
      'discovered',
    );
  });

  test('orders that race never take a provider past its cap', async () => {
    const capped = await market.launch({ categories: ['cakes'] }, 2);
    const recipients = await Promise.all([1, 2, 3, 4].map(() => market.recipient(['cakes'])));
    const orders = await Promise.all(
      recipients.map(async (each) => market.closed(await market.order(each, { cakes: '5.00' }))),
    );
    expect(orders.map(({ status }) => status).sort()).toEqual([
      'failed',
      'failed',
      'fulfilled',
      'fulfilled',
    ]);
    expect((await ok(api.get(`/providers/${capped.id}/health`))).measures).toMatchObject({
      acceptance_rate: 1,
      handoffs: 2,
    });
  });
});
