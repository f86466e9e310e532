import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { randomHex } from '@doorstep/kernel';
import { newWebhookSecret } from '@doorstep/sdk';
import { isPublicAddress, Notifier, WebhookSender } from '@doorstep/service';
import { Api, ok, TestService, waitFor } from '@doorstep/testing';
import { SMTPServer } from 'smtp-server';
import { Webhook } from 'standardwebhooks';
import { gateway } from '../src/gateway.module.js';

const ADMIN_KEY = randomHex(32);
const [emails, posts, statuses] = [[], [], []];
/** What the mail server answers at each step, while it refuses us. */
let refusing = {};
const refusal = (step) =>
  refusing[step] &&
  Object.assign(new Error(refusing[step].slice(4)), { responseCode: parseInt(refusing[step]) });
const smtp = new SMTPServer({
  disabledCommands: ['STARTTLS'],
  allowInsecureAuth: true,
  onAuth: (_, __, done) => done(refusal('AUTH PLAIN'), { user: 'doorstep' }),
  onMailFrom: (_, __, done) => done(refusal('MAIL FROM')),
  disableReverseLookup: true,
  onRcptTo: ({ address }, _, done) =>
    done(
      address.startsWith('gone')
        ? Object.assign(new Error(address), { responseCode: 550 })
        : refusal('RCPT TO'),
    ),
  async onData(stream, { envelope }, done) {
    const email = { to: envelope.rcptTo.map((each) => each.address), source: await text(stream) };
    if (!refusing.DATA) emails.push(email);
    done(refusal('DATA'));
  },
});
const receiver = createServer(async (request, response) => {
  posts.push({ path: request.url, headers: request.headers, body: await text(request) });
  if (request.url !== '/slow')
    response.writeHead(statuses.shift() ?? 204, { location: '/elsewhere' }).end();
});
const urlOf = (path, host = '127.0.0.1') => `http://${host}:${receiver.address().port}${path}`;

let service;
beforeAll(async () => {
  await Promise.all(
    [smtp, receiver].map((server) => once(server.listen(0, '127.0.0.1'), 'listening')),
  );
  const SMTP_URL = `smtp://doorstep:${randomHex(8)}@127.0.0.1:${smtp.server.address().port}`;
  service = await TestService.start(gateway, {
    ADMIN_KEY,
    SMTP_URL,
    WEBHOOKS_ALLOW_PRIVATE: 'true',
  });
});
beforeEach(() => void posts.splice(0));
afterAll(async () => {
  await service.stop();
  smtp.close();
  receiver.close().closeAllConnections();
});

async function newTenant() {
  const { id, operator_key } = await ok(
    Api.withKey(service.url, ADMIN_KEY).post('/tenants', { name: 'north', country: 'US' }),
  );
  const api = Api.withKey(service.url, operator_key);
  const notify = async (email = null, order = '7') => {
    const facts = [];
    new Notifier(service.environment).send(
      { origin: { tenantId: id }, emit: (fact) => facts.push(fact) },
      {
        kind: 'pin',
        order_id: order,
        to: { name: 'Sample Customer', phone: '(816) 555-0142 ext. 12', email },
        subject: `Order ${order}`,
        text: 'PIN 493817',
        data: {},
      },
    );
    await service.publish(facts, { tenant_id: id });
  };
  const latest = (test) =>
    waitFor('the message', async () =>
      (await ok(api.get('/notifications?limit=1'))).data.find(test),
    );
  return {
    api,
    notify,
    latest,
    setWebhook: (path) => ok(api.send('PUT', '/notification-webhook', { url: urlOf(path) })),
  };
}

test('a message goes by email, its text stays text, and its content is then dropped', async () => {
  const tenant = await newTenant();
  await tenant.notify('customer@example.test', '7\r\nBcc: other@example.test');
  expect(await tenant.latest((each) => each.status === 'sent')).toMatchObject({
    channel: 'email',
    content: null,
  });
  expect(emails).toEqual([
    { to: ['customer@example.test'], source: expect.stringContaining('PIN 493817') },
  ]);
  expect(emails[0].source).not.toMatch(/^Bcc/m);
  expect((await service.pool.query('SELECT content FROM notifications')).rows).toEqual([
    { content: null },
  ]);
});

test('a message that cannot go out says why', async () => {
  const tenant = await newTenant();
  await tenant.notify();
  await tenant.latest((each) => each.status === 'no_channel');
  await tenant.notify('gone@example.test');
  expect((await tenant.latest((each) => each.status === 'failed')).problem).toBe(
    'The mail server answered 550',
  );
});

test.each([
  ['AUTH PLAIN', '535 5.7.8 Authentication failed'],
  ['MAIL FROM', '553 5.7.1 Sender address rejected'],
  ['RCPT TO', '550 5.7.1 Relaying denied for waiting@example.test'],
  ['DATA', '554 Message rejected: Email address is not verified.'],
])('a message waits out a refusal of us at %s, past three days too', async (step, answer) => {
  const tenant = await newTenant();
  refusing = { [step]: answer };
  await tenant.notify('waiting@example.test');
  const { id, ...waiting } = await tenant.latest((each) => each.attempts === 1);
  expect(waiting).toMatchObject({
    status: 'pending',
    problem: `The mail server answered ${parseInt(answer)} to ${step}. An administrator must check SMTP_FROM and the account in SMTP_URL.`,
  });
  const retry = () =>
    service.restart(() =>
      service.pool.query(
        `UPDATE notifications SET due_at = now(), created_at = now() - interval '4 days' WHERE id = $1`,
        [id],
      ),
    );
  await retry();
  expect((await tenant.latest((each) => each.attempts > 1)).status).toBe('pending');
  refusing = {};
  await retry();
  await tenant.latest((each) => each.status === 'sent');
  expect(emails.at(-1)).toEqual({
    to: ['waiting@example.test'],
    source: expect.stringContaining(`<${id}@doorstep>`),
  });
});

test('a webhook is signed, follows no redirect, and is tried again under the same id', async () => {
  const tenant = await newTenant();
  const { secret } = await tenant.setWebhook('/sms');
  statuses.push(307);
  await tenant.notify('customer@example.test');
  const { id, ...waiting } = await tenant.latest((each) => each.attempts === 1);
  expect(waiting).toMatchObject({ status: 'pending', problem: 'The webhook answered 307' });
  await service.pool.query('UPDATE notifications SET due_at = now() WHERE id = $1', [id]);
  await tenant.latest((each) => each.status === 'sent');
  expect(posts.map(({ path, headers }) => [path, headers['webhook-id']])).toEqual([
    ['/sms', id],
    ['/sms', id],
  ]);
  expect(new Webhook(secret).verify(posts[1].body, posts[1].headers)).toMatchObject({
    kind: 'pin',
    text: 'PIN 493817',
    to: { phone: '(816) 555-0142 ext. 12', phone_dialable: '+18165550142;ext=12' },
  });
  expect(await ok(tenant.api.get('/notification-webhook'))).not.toHaveProperty('secret');
});

describe('the guard against private addresses', () => {
  const resolve = async () => [{ address: '127.0.0.1', family: 4 }];
  const send = async (allowPrivate, url) => {
    const sender = new WebhookSender({ allowPrivate, resolve });
    return sender
      .send({ url, secrets: [newWebhookSecret()], id: '1', body: '{}' })
      .finally(() => sender.close());
  };

  test.each(['hooks.example.test', '127.0.0.1', '2130706433', '[::ffff:127.0.0.1]'])(
    'stops %s before it connects',
    async (host) => {
      expect((await send(false, urlOf('/', host))).problem).toContain('private address');
      expect(posts).toEqual([]);
    },
  );

  test('connects to the address that it checked', async () => {
    expect(await send(true, urlOf('/', 'hooks.example.test'))).toEqual({
      problem: null,
      status: 204,
    });
    expect(posts.map(({ headers }) => headers.host)).toEqual([
      `hooks.example.test:${receiver.address().port}`,
    ]);
  });

  test('tells the ranges apart', () => {
    const addresses = [
      '10.0.0.1',
      '192.168.0.1',
      '169.254.0.1',
      '100.64.0.1',
      '0.0.0.0',
      '::1',
      'fd00::1',
      '64:ff9b::a00:1',
      '::7f00:1',
      '11.0.0.1',
      '2600::1',
    ];
    expect(addresses.filter(isPublicAddress)).toEqual(['11.0.0.1', '2600::1']);
  });
});

test("one tenant's slow webhook does not hold up another's", async () => {
  const [slow, quick] = [await newTenant(), await newTenant()];
  await slow.setWebhook('/slow');
  await quick.setWebhook('/quick');
  for (let n = 0; n < 70; n++) await slow.notify();
  await quick.notify();
  await quick.latest((each) => each.status === 'sent');
  await waitFor('the slow ones', () => posts.length >= 9);
  expect(posts.filter((post) => post.path === '/slow')).toHaveLength(8);
});

test.each([null, ' '])(
  "%j clears a webhook's description, and leaving it out does not",
  async (empty) => {
    const { api } = await newTenant();
    const { id } = await ok(
      api.post('/webhook-endpoints', {
        url: urlOf('/'),
        description: 'Tills',
        event_types: ['dispute.*'],
      }),
    );
    const after = async (changes) =>
      (await ok(api.send('PATCH', `/webhook-endpoints/${id}`, changes))).description;
    expect([await after({}), await after({ description: empty })]).toEqual(['Tills', null]);
  },
);
