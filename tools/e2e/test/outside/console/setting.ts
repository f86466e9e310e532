import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { waitFor } from '@doorstep/testing';
import { LocalStack } from '../../local-stack.js';
import { Market } from '../../market.js';
import { launchBrowser, openPage } from '../../pages/browser.js';

export let stack, browser, operator, page, market;
const servers = [];

export const newest = async (path) => (await operator.get(path)).data[0];

/** Stands in for a system that takes webhooks. */
export async function listen(status = 204) {
  const receiver = { status, url: '', posts: [] };
  const server = createServer(async (request, response) => {
    receiver.posts.push({ headers: request.headers, body: await text(request) });
    response.writeHead(receiver.status).end();
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  receiver.url = `http://127.0.0.1:${server.address().port}/events`;
  return receiver;
}

beforeAll(async () => {
  [stack, browser] = await Promise.all([
    new LocalStack({ WEBHOOKS_ALLOW_PRIVATE: 'true' }).start([]),
    launchBrowser(),
  ]);
  await waitFor('the links', () => stack.run.output.includes('Ctrl-C'));
  operator = stack.client();
  market = new Market(
    { url: stack.info.url, api: (key) => stack.api(key) },
    stack.info.operator_key,
  );
  page = await openPage(browser, /\S+\/console#key=\S+/.exec(stack.run.output)[0], {
    size: 'desktop',
  });
});
afterEach(() => page.keyboard.press('Escape'));
afterAll(async () => {
  for (const server of servers) server.close();
  await Promise.all([browser?.close(), market?.stop()]);
  await stack?.remove();
});
