import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Supervised } from '@doorstep/local';
import { INNER_SERVICES, urlSettingOf } from '@doorstep/messages';
import { DoorstepClient } from '@doorstep/sdk';
import { createEventLog, Deployment, type OutageProxy, proxyFor } from '@doorstep/testing';
import { type RpcProxy, rpcProxyFor, type Staging, type TestChain } from '@doorstep/testing';
import { KafkaCluster, startEmbeddedPostgres } from '@doorstep/testing/servers';

/** Longer than any run of faults can keep a service away. */
export const PATIENCE_MS = 180_000;

export const LINKS = ['the gateway', 'the services', 'PostgreSQL', 'Kafka', 'the chain'] as const;
export type Link = (typeof LINKS)[number];

/** The settings that hold an address, and where each leads. Kafka advertises its proxy itself. */
const ROUTED = new Map<string, Link>([
  ['DATABASE_URL', 'PostgreSQL'],
  ['CHAIN_RPC_URL', 'the chain'],
  ...INNER_SERVICES.map((name) => [urlSettingOf(name), 'the services'] as const),
]);

const SETTINGS = {
  // The providers and the webhook receiver are on loopback, and the drivers read the codes.
  WEBHOOKS_ALLOW_PRIVATE: 'true',
  NOTIFICATIONS_READABLE: 'true',
  CHAIN_POLL_MS: '1000',
  // Shorter than many a fault, so that records which are only late are announced again too.
  RECEIPT_CHECK_AFTER_SECONDS: '5',
};

const REPLICAS = { proximity: 2, anchoring: 2 };

/** The whole system as processes on loopback, with a proxy on every connection between them. */
export interface Cluster {
  readonly deployment: Deployment;
  readonly postgres: { readonly address: string; readonly process: Supervised };
  readonly kafka: KafkaCluster;
  readonly chain: TestChain;
  /** The chain as Anchoring sees it. */
  readonly node: RpcProxy;
  readonly proxiesTo: (link: Link) => OutageProxy[];
  /** The tenant's operator, who retries under one Idempotency-Key until there is an answer. */
  readonly client: DoorstepClient;
}

/** All that it starts is stopped with `cleanUp`, which leaves every log in `scratch`. */
export async function startCluster(
  scratch: string,
  cleanUp: AsyncDisposableStack,
): Promise<Cluster> {
  const proxies: { to: Link; proxy: OutageProxy }[] = [];
  const proxiesTo = (link: Link): OutageProxy[] =>
    proxies.filter(({ to }) => to === link).map(({ proxy }) => proxy);
  const through = async (to: Link, url: string): Promise<string> => {
    const proxy = cleanUp.adopt(await proxyFor(url), (each) => each.close());
    proxies.push({ to, proxy });
    return proxy.url;
  };
  const advertise = async (address: string): Promise<string> =>
    new URL(await through('Kafka', `kafka://${address}`)).host;

  const [kafka, postgres] = await Promise.all([
    KafkaCluster.start(scratch, advertise),
    startEmbeddedPostgres(scratch, true),
  ]);
  cleanUp.defer(async () => {
    await Promise.all([kafka.stop(), postgres.stop()]);
  });
  process.env.TEST_DATABASE_URL = postgres.address;
  process.env.TEST_KAFKA_BROKERS = kafka.address;

  let node: RpcProxy | undefined;
  const staging: Staging = {
    chainStateFile: join(scratch, 'chain.json'),
    async rewire(_, settings) {
      const rewired = { ...settings };
      if (settings.CHAIN_RPC_URL) {
        node = cleanUp.adopt(await rpcProxyFor(settings.CHAIN_RPC_URL), (each) => each.close());
        rewired.CHAIN_RPC_URL = node.url;
      }
      for (const [name, url] of Object.entries(rewired)) {
        const link = ROUTED.get(name);
        if (link) rewired[name] = await through(link, url);
      }
      return rewired;
    },
  };
  const eventLog = await createEventLog('kafka');
  const deployment = await Deployment.start(INNER_SERVICES, eventLog, SETTINGS, REPLICAS, staging);
  cleanUp.defer(() => {
    for (const replica of deployment.replicas) {
      writeFileSync(join(scratch, `${replica.id}.log`), deployment.logOf(replica));
    }
    return deployment.stop();
  });

  const { chain, tenant } = deployment;
  if (!chain || !node) throw new Error('The deployment has no chain');
  const url = await through('the gateway', deployment.url);
  const client = new DoorstepClient({ url, key: tenant.operator_key, retryForMs: PATIENCE_MS });
  return { deployment, postgres, kafka, chain, node, proxiesTo, client };
}
