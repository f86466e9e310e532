import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseVerifierKey } from '@doorstep/merkle';
import { envelope, PUBLISHED_EVENTS } from '@doorstep/messages';
import { generateDeviceKey, hexHashOfRecord, verifyReceipt } from '@doorstep/receipt';
import { proveDelivery, registerDevice, waitForReceipt } from '@doorstep/sdk';
import { queryOnce } from '@doorstep/local';
import { Api, createEventLog, EVENT_LOG_KINDS, ok, outcome, waitFor } from '@doorstep/testing';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import pMap from 'p-map';
import { LocalStack } from './local-stack.js';

describe.each(EVENT_LOG_KINDS)('separate processes on the %s event log', (kind) => {
  let stack, log, subscription;
  const events = [];

  beforeAll(async () => {
    const kafka = kind === 'kafka' ? await createEventLog(kind) : null;
    stack = await new LocalStack(kafka?.settings).start();
    const table = stack.info.database_url.replace(/postgres$/, 'doorstep_events');
    log = await (kafka ?? (await createEventLog(kind, table))).open();
    subscription = log.subscribe({
      group: 'a-subscriber',
      topics: [...new Set(PUBLISHED_EVENTS.map((event) => event.topic.name))],
      handle: async (records) => void events.push(...records.map(({ value }) => JSON.parse(value))),
    });
  });
  afterAll(async () => {
    await subscription?.stop();
    await log?.close();
    await stack?.remove();
  });

  test('an order goes to the door, and comes back as a receipt that checks out', async () => {
    const tenant = await ok(stack.api(stack.info.admin_key).post('/tenants', { name: 'Chain' }));
    const operator = stack.client(tenant.operator_key);
    const keyFor = async (terms) => (await operator.post('/api-keys', terms)).key;
    const keys = [
      await keyFor({ role: 'partner' }),
      await keyFor({ role: 'driver', subject: 'north' }),
    ];
    const [shop, driver] = keys.map((key) => stack.client(key));
    const device = { driverId: 'north', key: generateDeviceKey('p256') };
    await operator.post('/drivers', { id: 'north', name: 'North' });
    await registerDevice(driver, device);

    const { id } = await shop.post('/delivery-orders', {
      order_id: 'A-1',
      customer: { name: 'A Customer', phone: '+1 555 0100' },
      destination: { street: '1 Example Street', city: 'Kansas City' },
    });
    await operator.post(`/delivery-orders/${id}/assign`, { driver_id: 'north' });
    await driver.post(`/delivery-orders/${id}/dispatch`);
    const opening = { order_id: 'A-1', customer_id: 'c-1', token_type: 'QR' };
    await expect(driver.post('/sessions', opening)).rejects.toMatchObject({ status: 403 });
    const session = await shop.post('/sessions', opening);
    const door = { sessionId: session.session_id, token: session.ephemeral_token, counter: 1 };
    await expect(proveDelivery(stack.client(), device, door)).rejects.toMatchObject({
      status: 404,
    });
    await expect(proveDelivery(stack.client(''), device, door)).rejects.toMatchObject({
      status: 401,
    });
    const { eventId } = await proveDelivery(driver, device, door);

    const receipt = await waitForReceipt(shop, eventId);
    expect(await stack.verify(receipt, stack.chainFlags)).toMatchObject({ code: 0 });
    expect(await driver.get(`/deliveries/${eventId}/verify`)).toEqual({
      event_id: eventId,
      session_id: session.session_id,
      order_id: 'A-1',
      dp_id: 'north',
      timestamp: receipt.record.timestamp,
      status: 'anchored',
      anchor_hash: `0x${hexHashOfRecord(receipt.record)}`,
      tx_hash: receipt.anchor.tx_hash,
      anchored_at: expect.stringMatching(/Z$/),
      blockchain_verified: true,
    });
    expect(await outcome(stack.api().get(`/deliveries/${eventId}/receipt`))).toEqual([
      404,
      'proof.not_found',
    ]);

    const heard = (type) => waitFor(type, () => events.find((event) => event.event_type === type));
    const [proven, confirmed] = [await heard('proof.verified'), await heard('delivery.confirmed')];
    expect(confirmed.correlation_id).toBe(proven.correlation_id);
    expect(await shop.get(`/delivery-orders/${id}`)).toMatchObject({
      status: 'delivered',
      proof_event_id: eventId,
    });

    const logs = join(stack.data, 'logs');
    const logged = readdirSync(logs)
      .map((name) => readFileSync(join(logs, name), 'utf8'))
      .join('');
    expect(logged).toContain(`"correlation_id":"${proven.correlation_id}"`);
    for (const secret of [...keys, stack.info.admin_key, session.ephemeral_token, '555 0100']) {
      expect(logged + JSON.stringify(events)).not.toContain(secret);
    }
  });

  test('1,000 proofs at concurrency 16 are all anchored', async () => {
    const devices = [await stack.newDevice('k1'), await stack.newDevice('p256', 'p256')];
    const orders = Array.from({ length: 1000 }, (_, n) => n);
    const each = (list, work) => pMap(list, work, { concurrency: 16 });
    const proofs = await each(orders, (n) => stack.prove(devices[n % 2], `order-${n}`));
    const receipts = await each(proofs, (eventId) => waitForReceipt(stack.client(), eventId));

    expect(receipts.map(({ record }) => record.order_id)).toEqual(orders.map((n) => `order-${n}`));
    expect(new Set(receipts.map((receipt) => receipt.tlog_proof.split('\n')[1])).size).toBe(1000);
    const oneOfEachCheckpoint = new Map(
      receipts.map((receipt) => [receipt.anchor.tx_hash, receipt]),
    );
    const witness = stack.witness();
    for (const receipt of oneOfEachCheckpoint.values()) {
      const verdict = await verifyReceipt(receipt, {
        logKey: parseVerifierKey(stack.info.log_key),
        witness,
      });
      expect(verdict).toMatchObject({ valid: true, chain_checked: true });
    }
  }, 240_000);

  test('every event seen fits its schema, and none became a dead letter', async () => {
    await waitFor(
      'the events of all proofs',
      () => events.filter((e) => e.event_type === 'proof.verified').length > 1000,
    );
    const { components } = await ok(stack.api().get('~/asyncapi.json'));
    const ajv = addFormats(new Ajv({ strict: false }));
    for (const event of events) {
      ajv.validate(components.messages[event.event_type].payload, event);
      expect(ajv.errors).toBeNull();
      const { payload } = PUBLISHED_EVENTS.find(({ type }) => type === event.event_type);
      expect(envelope.extend({ payload }).parse(event)).toEqual(event);
    }
    const { services } = await ok(stack.api().get('~/health'));
    for (const name of Object.keys(services)) {
      const letters = await ok(
        stack.api(stack.info.admin_key).get(`/services/${name}/dead-letters`),
      );
      expect(letters.data).toEqual([]);
    }
    const databases = await queryOnce(stack.info.database_url, 'SELECT datname FROM pg_database');
    expect(databases.some(({ datname }) => datname === 'doorstep_events')).toBe(
      kind === 'embedded',
    );
  });

  test('one OpenAPI document covers every service, and each route names its roles', async () => {
    const anyone = new Api(stack.info.url);
    const document = await ok(anyone.get('~/openapi.json'));
    const operations = Object.values(document.paths).flatMap(Object.values);
    expect(operations.filter((operation) => !operation['x-roles']?.length)).toEqual([]);
    expect(new Set(operations.map((operation) => operation.operationId)).size).toBe(
      operations.length,
    );
    const roles = (path, method) => document.paths[`/api/v1${path}`][method]['x-roles'];
    expect([roles('/tenants', 'post'), roles('/drivers', 'post'), roles('/log', 'get')]).toEqual([
      ['admin'],
      ['operator'],
      ['anyone'],
    ]);
    expect(roles('/sessions', 'post')).not.toContain('driver');
    for (const [, name] of JSON.stringify(document).matchAll(/#\/components\/schemas\/(\w+)/g)) {
      expect(document.components.schemas).toHaveProperty(name);
    }

    expect(await ok(anyone.get('~/docs'))).toContain('swagger-ui-bundle.js');
    expect(await ok(anyone.get('~/docs/swagger-ui-bundle.js'))).toContain('SwaggerUIBundle');
    expect(await ok(anyone.get('~/docs/swagger-ui-init.js'))).toContain('/openapi.json');
    for (const path of ['~/internal/inclusions', '/log/..%2F..%2F..%2Finternal/openapi']) {
      expect((await stack.api().get(path)).status).toBe(404);
    }
  });
});
