import { execFile, spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { freePort, isListening, LOOPBACK, Supervised } from '@doorstep/local';
import type { TestServer } from './postgres.js';

const run = promisify(execFile);
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const POM = here('../../kafka/pom.xml');
const CLASSPATH_GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath';

export function hasJavaAndMaven(): boolean {
  return ['java', 'mvn'].every((tool) => spawnSync(tool, ['--version']).status === 0);
}

/**
 * Starts one Apache Kafka broker in KRaft mode on loopback, from its Maven jars. Its listener is
 * named CLIENTS, for `more` to configure. `advertise` gives the address of a proxy before it.
 */
export async function startKafkaFromJars(
  scratch: string,
  more: {
    properties?: Record<string, string>;
    formatFlags?: string[];
    javaFlags?: string[];
    advertise?: (address: string) => Promise<string>;
  } = {},
): Promise<TestServer & { process: Supervised }> {
  const { javaFlags = [] } = more;
  const java = ['-Xmx512m', '-XX:+UseSerialGC', ...javaFlags, '-cp', await resolveClasspath()];
  const [port, controllerPort] = [await freePort(), await freePort()];
  const own = `${LOOPBACK}:${port}`;
  const address = (await more.advertise?.(own)) ?? own;
  const properties = {
    'process.roles': 'broker,controller',
    'node.id': 1,
    'controller.quorum.voters': `1@${LOOPBACK}:${controllerPort}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: `CLIENTS://${own},CONTROLLER://${LOOPBACK}:${controllerPort}`,
    'advertised.listeners': `CLIENTS://${address}`,
    'inter.broker.listener.name': 'CLIENTS',
    'listener.security.protocol.map': 'CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'log.dirs': join(scratch, 'kafka'),
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 3,
    'group.initial.rebalance.delay.ms': 0,
    'log.cleaner.dedupe.buffer.size': 8 * 1024 * 1024,
    ...more.properties,
  };
  const config = join(scratch, 'kafka.properties');
  writeFileSync(
    config,
    Object.entries(properties)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  const clusterId = `--cluster-id=${randomBytes(16).toString('base64url')}`;
  const format = ['format', clusterId, '-c', config, ...(more.formatFlags ?? [])];
  await run('java', [...java, 'kafka.tools.StorageTool', ...format]);

  const broker = new Supervised({
    name: 'kafka',
    command: 'java',
    args: [...java, '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', 'kafka.Kafka', config],
    env: process.env,
    logFile: join(scratch, 'kafka.log'),
    // Its data is thrown away, so there is nothing for an orderly stop to save.
    stopSignal: 'SIGKILL',
  });
  await broker.ready(() => isListening(port));
  const description = 'Apache Kafka from its Maven jars';
  return { address, description, process: broker, stop: () => broker.stop() };
}

async function resolveClasspath(): Promise<string> {
  const tag = createHash('sha256').update(readFileSync(POM)).digest('hex').slice(0, 12);
  const cache = here(`../../../../node_modules/.cache/doorstep/kafka-classpath-${tag}`);
  const cached = existsSync(cache) ? readFileSync(cache, 'utf8') : '';
  if (cached.split(delimiter).every((jar) => existsSync(jar))) return cached;
  mkdirSync(dirname(cache), { recursive: true });
  await run('mvn', ['-q', '-B', '-f', POM, CLASSPATH_GOAL, `-Dmdep.outputFile=${cache}`]);
  return readFileSync(cache, 'utf8');
}

export async function startKafkaContainer(): Promise<TestServer> {
  const { KafkaContainer } = await import('@testcontainers/kafka');
  const container = await new KafkaContainer('confluentinc/cp-kafka:8.0.0').withKraft().start();
  const address = `${container.getHost()}:${container.getMappedPort(9093)}`;
  return { address, description: 'in Testcontainers', stop: () => container.stop() };
}
