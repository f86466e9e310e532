import { waitFor } from '@doorstep/testing';
import { inspect } from '../pages/browser.js';

/** What someone does on the console's page. */
export function stepsOn(page) {
  const button = (name, scope = page) => scope.getByRole('button', { name, exact: true });
  const link = (name) => page.getByRole('main').getByRole('link', { name, exact: true }).first();
  const dialog = () => page.getByRole('dialog');
  const sees = (text) => page.getByRole('main').getByText(text).first().waitFor();

  async function go(section) {
    await page.getByRole('navigation').getByRole('link', { name: section, exact: true }).click();
    await page.getByRole('heading', { level: 1, name: section }).waitFor();
  }

  /** Inspects the page once it shows `text` and has nothing left to load. */
  async function check(name, text) {
    await sees(text);
    await waitFor(
      'the page',
      async () => (await page.getByRole('status', { name: 'Loading' }).count()) === 0,
    );
    expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    await inspect(page, `console-${name}`);
  }

  async function submit(name, fields = {}) {
    await button(name).first().click();
    for (const [label, value] of Object.entries(fields))
      await dialog()
        .getByLabel(new RegExp(`^${label}`))
        .fill(value);
    await dialog().locator('[type=submit]').click();
  }

  async function act(name, fields?) {
    await submit(name, fields);
    await dialog().waitFor({ state: 'detached' });
  }

  const hasFocus = (target) => target.evaluate((element) => element.matches(':focus'));

  async function tabTo(target) {
    for (let presses = 0; presses < 60 && !(await hasFocus(target)); presses++)
      await page.keyboard.press('Tab');
    expect(await hasFocus(target)).toBe(true);
  }

  return { button, link, dialog, sees, go, check, submit, act, hasFocus, tabTo };
}
