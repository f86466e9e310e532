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

export interface KafkaSetUp {
  readonly properties?: Record<string, string>;
  readonly formatFlags?: readonly string[];
  readonly javaFlags?: readonly string[];
  /** Gives the address of a proxy before a broker. */
  readonly advertise?: (address: string) => Promise<string>;
}

export interface KafkaNode {
  readonly id: number;
  /** Empty for a node that is only a controller. */
  readonly address: string;
  readonly dataFolder: string;
  readonly process: Supervised;
}

/** What the nodes of one cluster agree on. Node 1 is its only controller. */
export interface Quorum {
  readonly clusterId: string;
  readonly controller: string;
}

export async function newQuorum(): Promise<Quorum> {
  const clusterId = randomBytes(16).toString('base64url');
  return { clusterId, controller: `${LOOPBACK}:${await freePort()}` };
}

/** Starts one Apache Kafka broker that is its own controller. */
export async function startKafkaFromJars(
  scratch: string,
  setUp: KafkaSetUp = {},
): Promise<TestServer & { process: Supervised }> {
  const node = { ...(await newQuorum()), id: 1, roles: 'broker,controller' } as const;
  const { address, process } = await startKafkaNode(scratch, node, setUp);
  const description = 'Apache Kafka from its Maven jars';
  return { address, description, process, stop: () => process.stop() };
}

/**
 * Starts a node in KRaft mode on loopback, from its Maven jars. A broker's listener is named
 * CLIENTS, for `setUp` to configure.
 */
export async function startKafkaNode(
  scratch: string,
  node: Quorum & { id: number; roles: 'broker' | 'controller' | 'broker,controller' },
  setUp: KafkaSetUp,
): Promise<KafkaNode> {
  const { id, roles, controller } = node;
  const { javaFlags = [], formatFlags = [], advertise } = setUp;
  const java = ['-Xmx512m', '-XX:+UseSerialGC', ...javaFlags, '-cp', await resolveClasspath()];
  const own = roles.includes('broker') ? `${LOOPBACK}:${await freePort()}` : '';
  const address = own && ((await advertise?.(own)) ?? own);
  const listeners = [
    ...(own ? [`CLIENTS://${own}`] : []),
    ...(roles.includes('controller') ? [`CONTROLLER://${controller}`] : []),
  ];
  const dataFolder = join(scratch, `kafka-${id}`);
  const properties = {
    'process.roles': roles,
    'node.id': id,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners: listeners.join(),
    ...(own && { 'advertised.listeners': `CLIENTS://${address}` }),
    'inter.broker.listener.name': 'CLIENTS',
    'listener.security.protocol.map': 'CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT',
    'log.dirs': dataFolder,
    'auto.create.topics.enable': false,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 3,
    'group.initial.rebalance.delay.ms': 0,
    'log.cleaner.dedupe.buffer.size': 8 * 1024 * 1024,
    ...setUp.properties,
  };
  const config = join(scratch, `kafka-${id}.properties`);
  writeFileSync(
    config,
    Object.entries(properties)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  const format = ['format', `--cluster-id=${node.clusterId}`, '-c', config, ...formatFlags];
  await run('java', [...java, 'kafka.tools.StorageTool', ...format]);

  const server = new Supervised({
    name: `kafka-${id}`,
    command: 'java',
    args: [...java, '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', 'kafka.Kafka', config],
    env: process.env,
    logFile: join(scratch, `kafka-${id}.log`),
    // Its data is thrown away, so there is nothing for an orderly stop to save.
    stopSignal: 'SIGKILL',
  });
  await server.ready(() => isListening(Number((own || controller).split(':')[1])));
  return { id, address, dataFolder, process: server };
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
