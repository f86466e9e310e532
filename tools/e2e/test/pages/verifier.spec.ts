import { connectChain } from '@doorstep/contracts';
import { waitForReceipt } from '@doorstep/sdk';
import { ANVIL_CHAIN_ID } from '@doorstep/testing';
import { LocalStack } from '../local-stack.js';
import { inspect, launchBrowser, openPage } from './browser.js';

let stack, browser, page, chain, device;
beforeAll(async () => {
  [stack, browser] = await Promise.all([new LocalStack().start(), launchBrowser()]);
  const { url, rpc_url } = stack.info;
  [chain, device] = [connectChain(rpc_url, ANVIL_CHAIN_ID), await stack.newDevice('north')];
  const address = `${url.replace('127.0.0.1', 'localhost')}/verify`;
  page = await openPage(browser, address, { mayAsk: [rpc_url], timezoneId: 'America/Chicago' });
});
afterAll(() => Promise.all([browser?.close(), stack?.remove()]));

/** Drops a new proof's receipt on the page, and gives the time of its block. */
async function dropReceipt(orderId) {
  const receipt = await waitForReceipt(stack.client(), await stack.prove(device, orderId));
  await page.getByLabel('Receipt and photos').setInputFiles({
    name: 'receipt.json',
    mimeType: 'application/json',
    buffer: Buffer.from(JSON.stringify(receipt)),
  });
  return (await chain.getBlock(receipt.anchor.block_number)).date.toISOString();
}

async function ask(url, contract?) {
  await page.getByLabel('The URL of a node').fill(url);
  if (contract) await page.getByLabel('The contract that is trusted').fill(contract);
  await page.getByRole('button', { name: 'Ask the node' }).click();
}

const shownTime = () =>
  page
    .getByRole('row', { name: /^The record/ })
    .locator('time')
    .getAttribute('datetime');

test("once its user names a node, the page shows the chain's time", async () => {
  const time = await dropReceipt('A-1');
  await page.getByText('Is the log anchored on the chain? Not checked.').waitFor();
  await ask(stack.info.rpc_url);
  expect(await shownTime()).toBe(time);
  await page.getByText('The receipt is valid', { exact: true }).waitFor();
  await page.getByRole('row', { name: /^The driver's key On the chain since/ }).waitFor();
  await inspect(page, 'verifier-on-time');
});

test('a record that reached the chain 30 days late is valid, with a warning', async () => {
  await chain.send('evm_increaseTime', [30 * 86_400]);
  const time = await dropReceipt('A-2');
  await page.getByText('The receipt is valid, with a warning').waitFor();
  expect(await page.getByRole('list', { name: 'Warnings' }).innerText()).toMatch(
    /^The record reached the chain 30 days after/,
  );
  expect(await shownTime()).toBe(time);
  await inspect(page, 'verifier-late');
});

test('a wrong contract fails the receipt, and a wrong entry is explained', async () => {
  const { rpc_url } = stack.info;
  await ask(rpc_url, `0x${'11'.repeat(20)}`);
  await page.getByText('Is the log anchored on the chain? No.').waitFor();
  await ask(rpc_url, '0x11');
  await page.getByText('must be 0x and 40 hex digits').waitFor();
  await ask(rpc_url.replace('http', 'ws'));
  await page.getByText('must begin with https://').waitFor();
  await page.getByText('Is the log anchored on the chain? Not checked.').waitFor();
  await inspect(page, 'verifier-wrong-node');
});

test('only this page may ask a node, and only this site may read the local one', async () => {
  const connectsTo = async (name) => {
    const { headers } = await fetch(`${stack.info.url}/${name}`);
    return /connect-src ([^;]*)/.exec(headers.get('content-security-policy'))[1];
  };
  expect(await Promise.all(['verify', 'driver', 'console'].map(connectsTo))).toEqual([
    "'self' https: http://localhost:* http://127.0.0.1:*",
    "'self'",
    "'self'",
  ]);
  const { headers } = await fetch(stack.info.rpc_url, {
    method: 'OPTIONS',
    headers: { origin: 'https://example.com', 'access-control-request-method': 'POST' },
  });
  expect(headers.get('access-control-allow-origin')).toBe(new URL(page.url()).origin);
});
