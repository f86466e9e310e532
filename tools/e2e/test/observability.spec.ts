import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { queryOnce } from '@doorstep/local';
import { DoorstepClient, waitForReceipt } from '@doorstep/sdk';
import { createEventLog, Deployment, waitFor } from '@doorstep/testing';
import { doorstep } from './local-stack.js';
import { deliver, delivered, hireDriver } from './stories.js';

let deployment, collector, client, log;
const spans = [];

beforeAll(async () => {
  collector = createServer(async (request, response) => {
    for (const { resource, scopeSpans } of (await json(request)).resourceSpans) {
      const service = resource.attributes.find(({ key }) => key === 'service.name').value
        .stringValue;
      spans.push(...scopeSpans.flatMap((scope) => scope.spans.map((s) => ({ ...s, service }))));
    }
    response.end('{}');
  });
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  const eventLog = await createEventLog(process.env.TEST_KAFKA_BROKERS ? 'kafka' : 'embedded');
  deployment = await Deployment.start(['delivery', 'proximity', 'anchoring'], eventLog, {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${collector.address().port}`,
  });
  log = await eventLog.open();
  client = new DoorstepClient({ url: deployment.url, key: deployment.tenant.operator_key });
  const { id, eventId } = await deliver(client, await hireDriver(client, 'north'), 'A-1');
  await Promise.all([delivered(client, id), waitForReceipt(client, eventId)]);
});
afterAll(async () => {
  await log?.close();
  await deployment?.stop();
  collector.close();
});

const scrape = async (name) =>
  (
    await fetch(`http://127.0.0.1:${deployment.service(name).settings.METRICS_PORT}/metrics`)
  ).text();
const valueOf = async (name, series) =>
  Number(
    (await scrape(name))
      .split('\n')
      .find((line) => line.startsWith(series))
      ?.split(' ')
      .at(-1),
  );
const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');

test('one trace follows a proof through HTTP and the event log, to the confirmation and back', async () => {
  const lineage = await waitFor('the spans', () => {
    let span = spans.find(
      (s) => s.service === 'proximity' && s.name === 'process delivery.confirmed',
    );
    const names = [];
    for (; span?.parentSpanId; span = spans.find((s) => s.spanId === span.parentSpanId)) {
      names.unshift(`${span.service}: ${span.name}`);
    }
    return span && [`${span.service}: ${span.name}`, ...names];
  });
  expect(lineage).toEqual([
    'gateway: POST /api/v1/deliveries',
    'proximity: POST /api/v1/deliveries',
    'delivery: process proof.verified',
    'proximity: process delivery.confirmed',
  ]);
  expect(JSON.stringify(spans)).not.toContain('555 0100');
});

test('metrics count requests by route, and stay off the public port', async () => {
  const created =
    'doorstep_http_request_duration_seconds_count{service="delivery",method="POST",route="/api/v1/delivery-orders",status="201"}';
  expect(await valueOf('delivery', created)).toBe(1);
  expect(await valueOf('anchoring', 'doorstep_time_to_anchor_seconds_count')).toBeGreaterThan(0);
  expect(await valueOf('anchoring', 'doorstep_anchoring_balance_ether')).toBeCloseTo(1e6, 0);
  await waitFor(
    'no lag',
    async () => (await valueOf('delivery', 'doorstep_consumer_lag_records')) === 0,
  );
  expect((await deployment.api().get('~/metrics')).status).toBe(404);
});

test('the alerts and the dashboard use only metrics that exist, and each alert has a runbook', async () => {
  const scraped = await Promise.all(['anchoring', 'delivery', 'proximity', 'gateway'].map(scrape));
  const exported = scraped.join('\n').match(/^\w+/gm);
  const used = (read('ops/alerts.yml') + read('ops/dashboard.json')).match(
    /\b(doorstep|process)_\w+/g,
  );
  expect(used.filter((name) => !exported.includes(name))).toEqual([]);
  const alerts = [...read('ops/alerts.yml').matchAll(/alert: (\w+)/g)].map(([, name]) => name);
  expect(read('docs/runbooks.md').match(/(?<=^### )Doorstep\w+/gm)).toEqual(alerts);
});

test('a dead letter shows in the metrics, and the command lists and replays it', async () => {
  await log.publish([{ topic: 'proximity.events', key: 'k', value: 'not JSON \u001b[31m' }]);
  await waitFor('parking', async () => (await valueOf('delivery', 'doorstep_dead_letters')) === 1);
  const run = (...args) =>
    doorstep(['dead-letters', ...args, '--url', deployment.url, '--key', deployment.adminKey]);

  expect((await run()).output).toMatch(
    /^delivery .* proximity.events\n +"The message is not valid JSON/m,
  );
  const { id, message } = JSON.parse((await run('list', 'delivery', '--json')).output);
  expect(message).toBe('not JSON \u001b[31m');
  expect(await run('replay', 'delivery')).toEqual({
    code: 1,
    output: expect.stringMatching(`${id} .*failed again`),
  });

  // As if a newer version could read it.
  const sql = `UPDATE messaging.dead_letters SET value = '{"event_type": "since.understood"}'`;
  await queryOnce(deployment.service('delivery').settings.DATABASE_URL, sql);
  expect(await run('replay', 'delivery', id)).toMatchObject({ code: 0 });
  expect((await run('list', 'delivery')).output).toBe('Nothing is parked.\n');
});

test('create-tenant makes a tenant once', async () => {
  const create = () =>
    doorstep(['create-tenant', 'Nord & Süd', '--currency', 'EUR', '--url', deployment.url], {
      env: { DOORSTEP_KEY: deployment.adminKey },
    });
  const [key] = /dsk_\S+/.exec((await create()).output);
  expect((await deployment.api(key).get('/tenants')).body.data).toMatchObject([
    { name: 'Nord & Süd', currency: 'EUR' },
  ]);
  expect(await create()).toEqual({ code: 0, output: expect.stringContaining('is the tenant') });
});
