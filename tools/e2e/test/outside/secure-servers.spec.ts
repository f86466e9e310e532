import { spawn } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { queryOnce, startPostgres } from '@doorstep/local';
import { DoorstepClient, waitForReceipt } from '@doorstep/sdk';
import { Api, createEventLog, Deployment, waitFor } from '@doorstep/testing';
import { startKafkaFromJars } from '@doorstep/testing/servers';
import { deliver, delivered, hireDriver } from '../stories.js';
import { run, scratchFolder } from './tools.js';

const stops = [];
afterEach(async () => {
  for (const stop of stops.splice(0).reverse()) await stop();
});
const scratch = scratchFolder();
const [certificate, key] = ['certificate.pem', 'key.pem'].map((name) => join(scratch, name));
const password = crypto.randomUUID();

async function startKafkaWithSaslOverTls() {
  const keystore = join(scratch, 'keystore.pem');
  writeFileSync(keystore, readFileSync(key, 'utf8') + readFileSync(certificate, 'utf8'));
  return startKafkaFromJars(scratch, {
    formatFlags: [`--add-scram=SCRAM-SHA-512=[name=doorstep,password=${password}]`],
    properties: {
      'listener.security.protocol.map': 'CLIENTS:SASL_SSL,CONTROLLER:PLAINTEXT',
      'sasl.enabled.mechanisms': 'SCRAM-SHA-512',
      'sasl.mechanism.inter.broker.protocol': 'SCRAM-SHA-512',
      'listener.name.clients.scram-sha-512.sasl.jaas.config': `org.apache.kafka.common.security.scram.ScramLoginModule required username="doorstep" password="${password}";`,
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': keystore,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': certificate,
    },
  });
}

async function startPostgresWithTls() {
  const folder = join(scratch, 'postgres');
  mkdirSync(folder);
  const rules = join(scratch, 'hba.conf');
  writeFileSync(rules, 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
  // Under root, PostgreSQL runs as "nobody".
  chmodSync(scratch, 0o755);
  if (process.getuid() === 0) chownSync(key, 65_534, 65_534);
  const settings = {
    ssl: 'on',
    ssl_cert_file: certificate,
    ssl_key_file: key,
    hba_file: rules,
    fsync: 'off',
  };
  const { url, process: server } = await startPostgres({
    folder,
    password,
    settings,
    logFile: join(scratch, 'postgres.log'),
  });
  stops.push(() => server.stop());
  const secure = `${url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full&sslrootcert=${certificate}`;
  await server.ready(() => queryOnce(secure, 'SELECT 1'));
  await expect(queryOnce(url, 'SELECT 1')).rejects.toThrow('no encryption');
  return secure;
}

test('the main job runs on a broker that demands SASL over TLS, and a database that demands TLS', async () => {
  const subject = [
    '-subj',
    '/CN=localhost',
    '-addext',
    'subjectAltName=IP:127.0.0.1,DNS:localhost',
  ];
  await run('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-noenc',
    '-keyout',
    key,
    '-out',
    certificate,
    ...subject,
  ]);
  const kafka = await startKafkaWithSaslOverTls();
  stops.push(() => kafka.stop());
  const { TEST_DATABASE_URL } = process.env;
  stops.push(() => Object.assign(process.env, { TEST_DATABASE_URL }));
  process.env.TEST_DATABASE_URL = await startPostgresWithTls();

  const settings = {
    KAFKA_BROKERS: kafka.address,
    KAFKA_TLS_CA_FILE: certificate,
    KAFKA_SASL_USERNAME: 'doorstep',
    KAFKA_SASL_PASSWORD: password,
  };
  const deployment = await Deployment.start(['delivery', 'proximity', 'anchoring'], { settings });
  stops.push(() => deployment.stop());
  const client = new DoorstepClient({ url: deployment.url, key: deployment.tenant.operator_key });
  const { id, eventId } = await deliver(client, await hireDriver(client, 'north'), 'A-1');
  expect((await delivered(client, id)).proof_event_id).toBe(eventId);
  expect((await waitForReceipt(client, eventId)).record.order_id).toBe('A-1');

  const { env } = deployment.service('delivery').process.program;
  for (const [wrong, cause] of [
    [{ KAFKA_SASL_PASSWORD: crypto.randomUUID() }, 'Authentication failed'],
    [{ KAFKA_TLS_CA_FILE: '', KAFKA_TLS: 'true' }, 'self-signed certificate'],
  ]) {
    Object.assign(env, settings, wrong);
    deployment.kill('delivery');
    await waitFor(cause, () => deployment.logOf('delivery').includes(cause));
  }
}, 300_000);

test('a replica whose consumer keeps crashing is not ready, until the cause is gone', async () => {
  const log = await createEventLog('kafka');
  const deployment = await Deployment.start(['delivery'], log);
  stops.push(() => deployment.stop());
  const { KAFKA_BROKERS, KAFKA_PREFIX } = log.settings;
  const readiness = () => new Api(deployment.service('delivery').url).get('~/health/ready');

  // While another kind of client holds the group, the broker turns this consumer away.
  let squatter;
  const restarted = deployment.restart('delivery', async () => {
    const group = ['-G', `${KAFKA_PREFIX}doorstep.delivery`, `${KAFKA_PREFIX}proximity.events`];
    squatter = spawn('kcat', ['-b', KAFKA_BROKERS, ...group]);
    stops.push(() => squatter.kill());
    await new Promise((resolve) =>
      squatter.stderr.on('data', (text) => text.includes('assigned') && resolve()),
    );
  });
  const { body } = await waitFor('readiness to fail', () =>
    readiness().then((answer) => answer.body.checks?.consumer_alive === 'failing' && answer),
  );
  expect([(await readiness()).status, body.status]).toEqual([503, 'down']);
  squatter.kill();
  await restarted;
  expect((await readiness()).status).toBe(200);
}, 300_000);
