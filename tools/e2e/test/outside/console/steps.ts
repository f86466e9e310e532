// What someone does on the console's page.
import { readFileSync } from 'node:fs';
import { waitFor } from '@doorstep/testing';
import { inspect } from '../../pages/browser.js';
import { page } from './setting.js';

export const row = (name) => page.getByRole('row', { name });
export const button = (name, scope = page) => scope.getByRole('button', { name, exact: true });
export const link = (name) =>
  page.getByRole('main').getByRole('link', { name, exact: true }).first();
export const dialog = () => page.getByRole('dialog');
export const sees = (text) => page.getByRole('main').getByText(text).first().waitFor();

export async function go(section) {
  await page.getByRole('navigation').getByRole('link', { name: section, exact: true }).click();
  await page.getByRole('heading', { level: 1, name: section }).waitFor();
}

/** Inspects the page once it shows `text` and has nothing left to load. */
export async function check(name, text) {
  await sees(text);
  await waitFor(
    'the page',
    async () => (await page.getByRole('status', { name: 'Loading' }).count()) === 0,
  );
  expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
  await inspect(page, `console-${name}`);
}

export async function submit(name, fields = {}, whileOpen?) {
  await button(name).first().click();
  if (whileOpen) await dialog().waitFor().then(whileOpen);
  for (const [label, value] of Object.entries(fields))
    await dialog()
      .getByLabel(new RegExp(`^${label}`))
      .fill(value);
  await dialog().locator('[type=submit]').click();
}

export async function act(name, fields?, whileOpen?) {
  await submit(name, fields, whileOpen);
  await dialog().waitFor({ state: 'detached' });
}

export const hasFocus = (target) => target.evaluate((element) => element.matches(':focus'));

export async function tabTo(target) {
  for (let presses = 0; presses < 60 && !(await hasFocus(target)); presses++)
    await page.keyboard.press('Tab');
  expect(await hasFocus(target)).toBe(true);
}

/** Opens a record by its address, as a shared link does. */
export async function visit(address, heading) {
  await page.evaluate((hash) => (globalThis.location.hash = hash), `#/${address}`);
  await page.getByRole('heading', { level: 1, name: heading }).waitFor();
}

/** The file that pressing `target` saves. */
export async function saved(target) {
  const [download] = await Promise.all([page.waitForEvent('download'), target.click()]);
  return readFileSync(await download.path());
}

/** Submits a dialog that then shows a secret, and returns that. */
export async function secretOf(name, fields?) {
  await submit(name, fields);
  const secret = await dialog().locator('pre').innerText();
  await button('Close').click();
  return secret;
}

export async function importFile(what, text, whenChecked?) {
  await button(`Import ${what}`).click();
  const file = { name: `${what}.csv`, mimeType: 'text/csv', buffer: Buffer.from(text) };
  await dialog().getByLabel('File').setInputFiles(file);
  await button('Check the file').click();
  await whenChecked?.();
  await button('Import it').click();
  await dialog().getByText('The file is imported').waitFor();
  await button('Close').click();
}
