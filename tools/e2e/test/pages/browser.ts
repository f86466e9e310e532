import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright-core';

export const SIZES = { phone: { width: 390, height: 844 }, desktop: { width: 1366, height: 860 } };
export const HOSTILE_NAME = '<img src=x onerror=alert(1)>';

export function launchBrowser() {
  const args = ['--disable-quic', '--disable-background-networking', '--disable-component-update'];
  return chromium.launch({ executablePath: process.env.TEST_BROWSER, args });
}

/**
 * A page in a profile of its own. `page.troubles` gathers what must never happen on one: a fault, a
 * dialog, a breach of its content security policy, a request to another site than those in
 * `mayAsk`, or a referrer.
 */
export async function openPage(browser, url, { size = 'phone', mayAsk = [], ...options } = {}) {
  const context = await browser.newContext({
    viewport: SIZES[size],
    locale: 'en-US',
    reducedMotion: 'reduce',
    ...options,
  });
  const page = Object.assign(await context.newPage(), { troubles: [] });
  page.setDefaultTimeout(45_000);
  page.on('pageerror', (error) => page.troubles.push(String(error)));
  page.on('dialog', (dialog) => (page.troubles.push('a dialog'), dialog.dismiss()));
  page.on(
    'console',
    (line) => /Content Security Policy/.test(line.text()) && page.troubles.push(line.text()),
  );
  page.on('request', (request) => {
    const isOwn =
      /^(blob|data):/.test(request.url()) ||
      [url, ...mayAsk].some((site) => request.url().startsWith(new URL(site).origin));
    if (!isOwn || request.headers().referer)
      page.troubles.push(`${request.url()} from ${request.headers().referer}`);
  });
  await page.goto(url);
  return page;
}

/** Holds the page as it stands against axe. With SCREENSHOTS set to a folder, saves it at both sizes. */
export async function inspect(page, name) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  const found = serious.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.any[0]?.message ?? ''}`),
  );
  if (process.env.SCREENSHOTS) {
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    const before = page.viewportSize();
    for (const [size, viewport] of Object.entries(SIZES)) {
      await page.setViewportSize(viewport);
      await page.screenshot({
        path: join(process.env.SCREENSHOTS, `${name}-${size}.png`),
        fullPage: true,
        animations: 'disabled',
      });
    }
    await page.setViewportSize(before);
  }
  expect({ name, troubles: [...found, ...page.troubles] }).toEqual({ name, troubles: [] });
}

/** The labels on a page's map once `awaited` is one, and those that cover another or leave the map. */
export async function labelsOn(page, awaited) {
  await page.locator('.leaflet-tooltip', { hasText: awaited }).first().waitFor();
  return page.locator('.map').evaluate((map) => {
    const frame = map.getBoundingClientRect();
    const labels = [...map.querySelectorAll('.leaflet-tooltip')].map((label) => ({
      text: label.textContent,
      box: label.getBoundingClientRect(),
    }));
    const meet = (a, b) =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const isAmiss = ({ box }) =>
      box.left < frame.left ||
      box.right > frame.right ||
      labels.some((other) => other.box !== box && meet(box, other.box));
    return {
      shown: labels.map(({ text }) => text).sort(),
      overlapping: labels.filter(isAmiss).map(({ text }) => text),
    };
  });
}

export const gzippedScriptOf = (page) =>
  page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(({ name }) => name.endsWith('.js'))
      .reduce((sum, each) => sum + each.encodedBodySize, 0),
  );
