// The main job on two brokers that are being patched.
import { createClient, KafkaEventLog, withAdmin } from '@doorstep/messaging';
import { DoorstepClient, generateDeviceKey, proveDelivery, registerDevice } from '@doorstep/sdk';
import { createEventLog, Deployment, testLogger, waitFor } from '@doorstep/testing';
import { KafkaCluster } from '@doorstep/testing/servers';
import pMap from 'p-map';
import { scratchFolder } from './tools.js';

const [CLIENTS, RESTARTS] = [16, 10];
let cluster, deployment;
afterEach(() => deployment?.stop().then(() => (deployment = undefined)));
afterAll(() => cluster?.stop());
const scratch = scratchFolder();
beforeAll(async () => (cluster = await KafkaCluster.start(scratch)), 240_000);

async function readAll(log, topic) {
  const values = [];
  const handle = async (records) => void values.push(...records.map(({ value }) => String(value)));
  await log.scan({ group: 'reader', topics: [topic], handle });
  return values;
}

test('ten orderly restarts of a broker under 16 clients lose no proof and no event', async () => {
  const eventLog = await createEventLog('kafka', cluster.address);
  // Announcing a proof again would hide its loss.
  const settings = { RECEIPT_CHECK_AFTER_SECONDS: '3600' };
  deployment = await Deployment.start(['proximity', 'anchoring'], eventLog, settings);
  const { url, tenant } = deployment;
  const client = new DoorstepClient({ url, key: tenant.operator_key, retryForMs: 60_000 });

  const proofs = [];
  let isOver = false;
  const drive = async (_, lane) => {
    const device = { driverId: `driver-${lane}`, key: generateDeviceKey() };
    await registerDevice(client, device);
    for (let counter = 1; !isOver; counter++) {
      const order = { order_id: `${lane}-${counter}`, customer_id: 'customer-1' };
      const { session_id: sessionId, ephemeral_token: token } = await client.post(
        '/sessions',
        order,
      );
      const { eventId } = await proveDelivery(client, device, { sessionId, token, counter });
      proofs.push({ sessionId, eventId });
      // A pace that leaves the starting broker some of the machine.
      await new Promise((resolve) => setTimeout(resolve, 600 + 20 * lane));
    }
  };
  const traffic = Promise.all(Array.from({ length: CLIENTS }, drive));
  try {
    for (let restart = 0; restart < RESTARTS; restart++) {
      const before = proofs.length;
      await Promise.race([traffic, cluster.restart(cluster.brokers[restart % 2], 'SIGTERM')]);
      expect(proofs.length).toBeGreaterThan(before);
    }
  } finally {
    isOver = true;
    await traffic;
  }

  let pending = proofs;
  const isPending = async (proof) =>
    (await client.get(`/deliveries/${proof.eventId}/verify`)).status === 'pending' ? [proof] : [];
  const areAnchored = async () =>
    (pending = (await pMap(pending, isPending, { concurrency: 4 })).flat()).length === 0;
  await waitFor('the receipts', areAnchored, { timeoutMs: 90_000, everyMs: 1000 }).catch(() => {});

  const log = await eventLog.open();
  const events = (await readAll(log, 'proximity.events')).map((value) => JSON.parse(value));
  const published = new Set(events.map((e) => `${e.event_type} ${e.payload.session_id}`));
  const lost = ['session.opened', 'session.challenge_issued', 'proof.verified']
    .flatMap((type) => proofs.map(({ sessionId }) => `${type} ${sessionId}`))
    .filter((event) => !published.has(event));
  console.log(`${proofs.length} proofs were acknowledged`);
  expect({ withoutReceipt: pending.length, lostEvents: lost.length }).toEqual({
    withoutReceipt: 0,
    lostEvents: 0,
  });
}, 900_000);

test("someone else's topic that has no leader stops neither publishing nor a first start", async () => {
  const [staying, leaving] = cluster.brokers;
  const kafka = createClient({ clientId: 'other', brokers: [staying.address] }, testLogger);
  const theirs = { topic: 'theirs', replicaAssignment: [{ partition: 0, replicas: [leaving.id] }] };
  await withAdmin(kafka, (admin) =>
    admin.createTopics({ topics: [theirs], waitForLeaders: false }),
  );
  const describe = () => withAdmin(kafka, (admin) => admin.fetchTopicOffsets(theirs.topic));
  await waitFor('their topic', describe);

  await cluster.restart(leaving, 'SIGTERM', async () => {
    await waitFor('it to lose its leader', () =>
      describe().then(
        () => false,
        ({ message }) => /no leader/i.test(message),
      ),
    );
    const options = { clientId: 'test', brokers: [staying.address], prefix: 'ours.' };
    const topics = [{ name: 'orders', retention: { days: 7 } }];
    const open = () =>
      new KafkaEventLog({ ...options, partitions: 5, replicationFactor: 1 }, topics, testLogger);
    for (const value of ['creates the topic', 'finds the topic']) {
      const log = open();
      await log.publish([{ topic: 'orders', key: 'k', value }]).finally(() => log.close());
    }
    expect(await readAll(open(), 'orders')).toEqual(['creates the topic', 'finds the topic']);
  });
}, 300_000);
