import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { newId } from '@doorstep/kernel';
import { openPool } from '@doorstep/messaging';
import {
  asXml,
  createEventLog,
  Deployment,
  ok,
  SAMPLE_CUSTOMER,
  SAMPLE_DRIVER,
  sampleDelivery,
  sellerDocument,
  waitFor,
} from '@doorstep/testing';
import jpeg from 'jpeg-js';
import { SMTPServer } from 'smtp-server';

const field = (xml, name) => RegExp(`<${name}>(.*?)</${name}>`).exec(xml)?.[1];
const [emails, receipts, replies] = [[], [], {}];
const smtp = new SMTPServer({
  disabledCommands: ['AUTH', 'STARTTLS'],
  disableReverseLookup: true,
  async onData(stream, { envelope }, done) {
    emails.push({ to: envelope.rcptTo[0].address, source: await text(stream) });
    done();
  },
});
const seller = createServer(async (request, response) => {
  const body = await text(request);
  receipts.push(body);
  const Code = replies[field(body, 'Invoice')]?.shift() ?? 200;
  if (Code === 500) return response.writeHead(500).end();
  if (Code === 'a web page') return response.end('<html>Welcome</html>');
  const DocContent = { DocContent: { Status: Code === 200 ? 'SUCCESS' : 'FAIL', Code } };
  response.end(
    asXml({ jDispatchResponse: { DocHeader: { DocType: 'deliveryResponse' }, DocContent } }),
  );
});

let stack, operator, partnerKey, driverKey, endpoint, gatewayDb;
/** As old systems do: no bearer key, and no Content-Type unless one is given. */
async function post(body, headers = {}) {
  const response = await fetch(`${stack.url}/api/v1/jdispatch`, {
    method: 'POST',
    body: Buffer.from(body),
    headers,
  });
  return { status: response.status, body: await response.text() };
}
const documentOf = (type, content, key = partnerKey) => asXml(sellerDocument(type, content, key));

beforeAll(async () => {
  await Promise.all(
    [smtp, seller].map((server) => once(server.listen(0, '127.0.0.1'), 'listening')),
  );
  stack = await Deployment.start(['delivery'], await createEventLog('embedded'), {
    SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
    WEBHOOKS_ALLOW_PRIVATE: 'true',
  });
  const tenant = await ok(
    stack.api(stack.adminKey).post('/tenants', { name: 'north', time_zone: 'America/Chicago' }),
  );
  operator = stack.api(tenant.operator_key);
  partnerKey = (await ok(operator.post('/api-keys', { role: 'partner' }))).key;
  driverKey = (await ok(operator.post('/api-keys', { role: 'driver', subject: '007' }))).key;
  await post(documentOf('jdDriver', { Driver: SAMPLE_DRIVER }));
  await post(documentOf('jdCustomer', { BranchID: '01', Customer: SAMPLE_CUSTOMER }));
  const jdispatch = {
    sender_id: 'doorstep-7',
    api_key: 'seller-secret',
    admin_email: 'admin@example.com',
  };
  endpoint = await ok(
    operator.post('/webhook-endpoints', {
      url: `http://127.0.0.1:${seller.address().port}/`,
      jdispatch,
    }),
  );
  gatewayDb = openPool(stack.service('gateway').settings.DATABASE_URL);
}, 120_000);
afterAll(async () => {
  await gatewayDb?.end();
  await stack?.stop();
  smtp.close();
  seller.close().closeAllConnections();
});

/** Dispatches an invoice, signs for it offline, and returns its message once that has settled. */
async function deliver(invoice, answers) {
  replies[invoice] = answers;
  const answer = await post(
    documentOf('deliveryDispatch', { DeliveryCount: 1, Delivery: sampleDelivery(invoice) }),
  );
  const { stops } = await ok(operator.get(`/runs/${field(answer.body, 'Message')}`));
  const data = {
    recipient_name: 'Sample <Recipient>',
    signature_strokes: [
      [
        [0, 0],
        [90, 30],
      ],
    ],
  };
  const about = {
    delivery_order_id: stops[0].delivery_order_id,
    occurred_at: '2026-03-02T01:15:00Z',
    data,
  };
  const operations = ['confirm', 'dispatch'].map((type) => ({ id: newId(), type, ...about }));
  await ok(stack.api(driverKey).post('/drivers/007/sync', { operations }));
  const sent = () => receipts.filter((body) => field(body, 'Invoice') === invoice);
  const id = field(await waitFor('the receipt', () => sent()[0]), 'DocID');
  let skipped = 0;
  const message = await waitFor('its fate', async () => {
    const { data: all } = await ok(operator.get(`/webhook-endpoints/${endpoint.id}/messages`));
    const own = all.find((each) => each.event_id === id);
    // Skips the wait after each attempt once, and so never the lease of the next one.
    const { rowCount } = await gatewayDb.query(
      'UPDATE webhook_messages SET due_at = now() WHERE id = $1 AND due_at = $2 AND $3',
      [own.id, own.next_attempt_at, own.attempts.length > skipped],
    );
    if (rowCount > 0) skipped = own.attempts.length;
    return own.status !== 'pending' && own;
  });
  return {
    sent: sent(),
    status: message.status,
    problems: message.attempts.map(({ problem }) => problem),
  };
}

test('the gateway takes the key from the document, and words its refusals as documents', async () => {
  const drivers = (key?) => documentOf('jdDriver', { Driver: SAMPLE_DRIVER }, key);
  const summary = ({ status, body }) => [status, field(body, 'Code'), field(body, 'DocType')];
  for (const type of [
    'xml',
    'application/json',
    'application/x-www-form-urlencoded',
    'text/xml;;',
  ]) {
    expect(
      summary(await post(drivers(), { 'content-type': type, authorization: 'Basic eA==' })),
    ).toEqual([200, '200', 'jdDriverResponse']);
  }
  for (const key of ['', 'wrong', driverKey, stack.adminKey]) {
    expect(summary(await post(drivers(key)))).toEqual([401, '401', 'jdDriverResponse']);
  }
  expect(summary(await post(documentOf('jdOther', {})))).toEqual([400, '404', 'jdOtherResponse']);
  expect(summary(await post(''))).toEqual([400, '400', 'errorResponse']);
  expect(summary(await post(drivers().padEnd(10 * 1024 * 1024 + 1)))).toEqual([
    413,
    '413',
    'errorResponse',
  ]);
  const asJson = await post(JSON.stringify(sellerDocument('jdDriver', {}, 'wrong')));
  expect(JSON.parse(asJson.body).jDispatchResponse.DocContent).toMatchObject({
    Status: 'FAIL',
    Code: 401,
  });
  const keyed = { 'idempotency-key': 'once' };
  expect([
    (await post(drivers(), keyed)).status,
    field((await post(drivers(), keyed)).body, 'Code'),
  ]).toEqual([200, '400']);
  expect(stack.logOf('gateway') + stack.logOf('delivery')).not.toContain(partnerKey);
});

test('a receipt is accepted, with the local time and a JPEG, and is nowhere in the clear', async () => {
  const { sent, status } = await deliver('A1', []);
  expect([sent.length, status]).toEqual([1, 'delivered']);
  const expected = {
    DocType: 'deliveryReceipt',
    SenderID: 'doorstep-7',
    apiKey: 'seller-secret',
    CustomerID: '1E5',
    DriverID: '007',
    DeliveryDate: '2026-03-01',
    DeliveryTime: '19:15:00',
    Recipient: 'Sample &lt;Recipient&gt;',
  };
  expect(Object.keys(expected).map((name) => field(sent[0], name))).toEqual(
    Object.values(expected),
  );
  expect(jpeg.decode(Buffer.from(field(sent[0], 'SignatureCode'), 'base64')).width).toBe(480);
  const log = openPool(stack.eventLog.settings.EVENT_LOG_URL);
  const kept = [
    await log
      .query("SELECT encode(value, 'escape') FROM event_log.records")
      .finally(() => log.end()),
    await gatewayDb.query(
      "SELECT m, e, encode(credentials, 'escape') FROM webhook_messages m, webhook_endpoints e",
    ),
  ];
  expect(JSON.stringify([kept.map(({ rows }) => rows), endpoint])).not.toMatch(
    /Recipient|seller-secret|doorstep-7/,
  );
});

test('a receipt is resent unchanged after 460, and dropped after 465', async () => {
  const [resent, dropped] = await Promise.all([deliver('B1', [460]), deliver('B2', [465])]);
  expect(resent).toEqual({
    status: 'delivered',
    problems: ['The seller answered 460', null],
    sent: [resent.sent[0], resent.sent[0]],
  });
  expect([dropped.status, dropped.sent.length]).toEqual(['failed', 1]);
});

test('four failures bring no email, and five or more bring one', async () => {
  const failures = (count) => [460, 500, 'a web page', 460, 460, 460].slice(0, count);
  expect((await deliver('C1', failures(4))).sent).toHaveLength(5);
  expect(emails).toEqual([]);
  await Promise.all([deliver('C2', failures(6)), deliver('C3', failures(5))]);
  await waitFor('the email', () => emails.length > 0);
  expect(emails).toEqual([
    { to: 'admin@example.com', source: expect.stringMatching(/invoice C\d has failed 5 times/) },
  ]);
});

async function erase(order_id) {
  const { id } = await ok(operator.post('/privacy/erasures', { order_id }));
  await waitFor(
    'the erasure',
    async () => (await ok(operator.get(`/privacy/erasures/${id}`))).status === 'completed',
  );
}

test("an erasure takes the order's receipt, and no other", async () => {
  const [gone, kept] = (await Promise.all([deliver('E1', []), deliver('E12', [])])).map(
    ({ sent }) => field(sent[0], 'DocID'),
  );
  await erase('01-E1');
  const { rows } = await gatewayDb.query(
    'SELECT event_id FROM webhook_messages WHERE event_id = ANY ($1)',
    [[gone, kept]],
  );
  expect(rows).toEqual([{ event_id: kept }]);
});

test('an invoice that was cancelled for good stays so after an erasure', async () => {
  const send = async (Status) => {
    const Delivery = sampleDelivery('F1', { Status });
    const { body } = await post(documentOf('deliveryDispatch', { DeliveryCount: 1, Delivery }));
    return field(body, 'Code');
  };
  expect([await send('A'), await send('C')]).toEqual(['200', '200']);
  await erase('01-F1');
  expect(await send('A')).toBe('412');
});

test('a gateway that has a mail server and no sender starts, and asks for one', () => {
  expect(stack.logOf('gateway')).toContain('SMTP_URL is set, so set SMTP_FROM too');
});
