// Runs a story through today's services, and saves what they stored.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { proveDelivery } from '@doorstep/sdk';
import { ok } from '@doorstep/testing';
import { addSampleData } from '../api/sample-data.js';
import { operations, send, targetOf } from '../api/operations.js';
import { samplesOf } from '../api/samples.js';
import { newHandle, Tenant } from '../api/tenant.js';
import { startMock, startWholeStack } from '../api/whole-stack.js';
import { root } from '../tools.js';
import { dump, EVENT_LOG, migrationsOf } from './dumps.js';
import { ALL_SERVICES, answerTo, published, saveRelease, settled, VERSION } from './release.js';

/** What is about the running stack, or is forgotten or expires in time. */
const PASSING = new RegExp(
  '^GET /(health|openapi.json|asyncapi.json|log/checkpoint|events|notifications|track.*|' +
    '.*messages.*|.*health|shifts.*|trips.*)$',
);
/** The settings without which stored data cannot be opened. */
const KEPT_SETTINGS =
  /^((DATA|PRINCIPAL)_SECRET|LOG_(ORIGIN|SIGNING_KEY)|CHAIN_(CONTRACT|PRIVATE_KEY))$/;

/** Commands that fill tables which the story leaves empty. */
const ALSO_SENT = [
  'POST /drivers/{id}/sync',
  'POST /dp/{id}/block',
  'PUT /proof-policy/order',
  'PUT /loyalty/program',
  'PUT /locations/{id}/overrides/{item_id}',
];

/** Files and pages may be laid out anew, so only JSON and pictures are kept. */
const isKept = ({ name, method, declared }) =>
  method === 'GET' &&
  !PASSING.test(name) &&
  Object.keys(declared.responses[200].content).every((type) => /[/+]json$|^image/.test(type));

async function answersOf(world) {
  const { stack, operatorKey: key } = world.tenant;
  const sampleOf = samplesOf(world);
  for (const operation of operations.filter(({ name }) => ALSO_SENT.includes(name))) {
    expect((await send(stack.url, operation, await sampleOf(operation), { key })).status).toBe(200);
  }
  const questions = [];
  for (const operation of operations.filter(isKept)) {
    const target = targetOf(operation, await sampleOf(operation));
    questions.push({ name: operation.name, target, key });
  }
  await settled(stack);
  const answers = [];
  for (const question of questions) {
    const answer = await answerTo(stack, question);
    expect([question.name, answer.status]).toEqual([question.name, 200]);
    answers.push({ ...question, ...answer });
  }
  return answers;
}

/** In a tenant of its own, events that three stopped services have yet to consume. */
async function leaveBacklog(tenant) {
  const { stack } = tenant;
  const device = await tenant.newDriver();
  const order = await tenant.atDoor(device.driverId);
  const account = await tenant.client.get(`/loyalty/accounts/${await tenant.newAccount()}`);
  await settled(stack);
  const checkpoint = await ok(stack.api().get('/log/checkpoint'));
  const stopped = ['delivery', 'loyalty', 'anchoring'];
  await Promise.all(stopped.map((name) => stack.service(name).process.stop()));

  const { eventId } = await proveDelivery(tenant.client, device, order.door);
  const onlineOrderId = newHandle('online');
  const send = (type, payload) =>
    tenant.post('/events', tenant.upstream(`OnlineOrder.${type}`, { onlineOrderId, ...payload }));
  await send('OnlineOrderSubmitted', { customerId: account.customer_id });
  await send('OnlinePaymentProcessed', { onlinePayment: { onlinePaymentAmount: '19.99' } });
  await published(
    stack,
    ALL_SERVICES.filter((name) => !stopped.includes(name)),
  );
  const backlog = { order: order.id, proof: eventId, account: account.id };
  return {
    checkpoint,
    backlog: { ...backlog, balance: account.balance + 19, key: tenant.operatorKey },
  };
}

export async function recordRelease() {
  if (VERSION in JSON.parse(readFileSync(join(root, 'tools/checks/releases.json')))) {
    throw new Error(`${VERSION} has been released, so what it stored must stay as it is`);
  }
  const [stack, mock] = await Promise.all([startWholeStack(), startMock()]);
  const newTenant = async () => {
    const made = await Tenant.create(stack, mock.url);
    // Otherwise a later release would rightly purge the recording once it is old enough.
    await made.client.call('PUT /privacy/retention', { body: { days: null } });
    return made;
  };
  const tenant = await newTenant();
  try {
    const world = await addSampleData(tenant);
    const answers = await answersOf(world);
    const { checkpoint, backlog } = await leaveBacklog(await newTenant());
    await Promise.all(stack.replicas.map((replica) => replica.process.stop()));

    const databases = { [EVENT_LOG]: await dump(stack.eventLog.settings.EVENT_LOG_URL) };
    const settings = {};
    for (const name of ALL_SERVICES) {
      const all = stack.service(name).settings;
      databases[name] = await dump(all.DATABASE_URL);
      settings[name] = Object.fromEntries(
        Object.entries(all).filter(([key]) => KEPT_SETTINGS.test(key)),
      );
    }
    const { device, provider } = world;
    const readable = {
      migrations: migrationsOf(Object.keys(databases)),
      settings,
      operator_key: tenant.operatorKey,
      device,
      provider: { id: provider.id, callbackSecret: provider.callbackSecret },
      checkpoint,
      backlog,
    };
    const chain = await stack.chain.provider.send('anvil_dumpState', []);
    saveRelease(VERSION, readable, { answers, databases, chain });
  } finally {
    await tenant.market.stop();
    await stack.stop();
    mock.stop();
  }
}
