import { waitFor } from '@doorstep/testing';
import { inspect } from '../../pages/browser.js';
import { newest, operator, page, stack } from './setting.js';
import { act, button, check, go, row, secretOf, sees, visit } from './steps.js';

test('a revoked key is shut out', async () => {
  await go('Keys');
  const holder = stack.api(await secretOf('Issue a key', { Name: 'Stocktaking' }));
  expect((await holder.get('/drivers')).status).toBe(200);
  await act('Revoke Stocktaking');
  await row(/Stocktaking.*Revoked/i).waitFor();
  await waitFor('the refusal', async () => (await holder.get('/drivers')).status === 401);
});

test('settings are saved, and an auditor’s key only reads', async () => {
  await go('Settings');
  const before = await operator.get('/loyalty/program');
  await act('Edit the loyalty programme', { 'Points for each': '3' });
  expect(await operator.get('/loyalty/program')).toEqual({
    ...before,
    points_per_unit: expect.stringMatching(/^3/),
    version: before.version + 1,
    effective_at: expect.any(String),
  });
  await act('Edit the proof policy', { 'Greatest distance': '7' });
  expect(await operator.get('/proof-policy')).toMatchObject({ max_distance_metres: 7 });
  await act('Edit your business', { Country: 'gb' });
  expect(await newest('/tenants')).toMatchObject({ country: 'GB' });
  await check('settings', 'Messages to customers');
  await go('Keys');
  const key = await secretOf('Issue a key', { Name: 'Audit' });
  await check('keys', 'Auditor');

  await button('Sign out').click();
  await page.reload();
  await page.getByLabel('API key').fill('wrong');
  await button('Sign in').click();
  await page.getByRole('alert').waitFor();
  await inspect(page, 'console-sign-in');
  await page.getByLabel('API key').fill(key);
  await button('Sign in').click();
  await page.getByText('Read only').waitFor();
  await go('Board');
  await check('auditor', 'A-1');
  expect(
    await page
      .getByRole('main')
      .getByRole('button', { name: /assign|create/i })
      .count(),
  ).toBe(0);
  for (const [address, heading, text] of [
    ['dispatch', 'Dispatch', 'Manual'],
    ['kitchen/pier', 'Kitchen', 'S-2'],
    ['zones/pier', 'Zones', 'Near'],
  ]) {
    await visit(address, heading);
    await sees(text);
    expect(await page.getByRole('main').locator('button').allInnerTexts()).toEqual([]);
  }
  expect(
    [key, stack.info.operator_key].filter((each) =>
      stack.run.output.split('Ctrl-C')[1].includes(each),
    ),
  ).toEqual([]);
});

test('revoking the key in use leads back to signing in', async () => {
  const { key } = await operator.post('/api-keys', { role: 'operator', name: 'Leaving' });
  await button('Sign out').click();
  await page.getByLabel('API key').fill(key);
  await button('Sign in').click();
  await go('Keys');
  await act('Revoke Leaving');
  await page.getByRole('heading', { name: 'Sign in' }).waitFor({ timeout: 10_000 });
});
