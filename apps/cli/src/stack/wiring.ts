import { createHmac } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import {
  ensureDatabase,
  freePort,
  LOOPBACK,
  type Program,
  SERVICE_ENVIRONMENT,
  SERVICE_NODE_FLAGS,
} from '@doorstep/local';
import { INNER_SERVICES, type ServiceName, urlSettingOf } from '@doorstep/messages';
import type { StackChain } from './chain-setup.js';
import type { DataFolder } from './data-folder.js';

/** What suits one machine. The user's own environment overrides these. */
const LOCAL_DEFAULTS = {
  DOORSTEP_MODE: 'local',
  ANCHOR_INTERVAL_MS: '500',
  CHAIN_CONFIRMATIONS: '1',
  CHAIN_POLL_MS: '2000',
  NOTIFICATIONS_READABLE: 'true',
  WEBHOOKS_ALLOW_PRIVATE: 'true',
};

/** Gives each service its database, port and secrets. */
export async function wireServices(stack: {
  folder: DataFolder;
  port: number;
  databaseUrl: string;
  chain: StackChain;
}): Promise<{ program: Program; port: number }[]> {
  const { folder, chain, databaseUrl } = stack;
  const { identity } = folder;
  const secretFor = (use: string): string =>
    createHmac('sha256', identity.master_secret).update(use).digest('hex');
  // With a server of one's own, the database that the URL names gives the others their prefix.
  const named = decodeURIComponent(new URL(databaseUrl).pathname.slice(1));
  const prefix = named === '' || named === 'postgres' ? 'doorstep' : named;
  const databaseFor = (name: string): Promise<string> =>
    ensureDatabase(databaseUrl, `${prefix}_${name.replaceAll('-', '_')}`);

  const ports = new Map<ServiceName, number>([['gateway', stack.port]]);
  const urls: Record<string, string> = {};
  for (const service of INNER_SERVICES) {
    const port = await freePort();
    ports.set(service, port);
    urls[urlSettingOf(service)] = `http://${LOOPBACK}:${port}`;
  }
  const own: Partial<Record<ServiceName, Record<string, string>>> = {
    gateway: { ...urls, ADMIN_KEY: identity.admin_key },
    anchoring: {
      LOG_ORIGIN: identity.log_origin,
      LOG_SIGNING_KEY: identity.log_signing_key,
      CHAIN_RPC_URL: chain.url,
      CHAIN_ID: String(chain.id),
      CHAIN_CONTRACT: chain.contract,
      CHAIN_PRIVATE_KEY: chain.privateKey,
    },
  };
  const eventLog = process.env.KAFKA_BROKERS ? {} : { EVENT_LOG_URL: await databaseFor('events') };

  const firstMetricsPort = Number(process.env.METRICS_PORT);
  const wired: { program: Program; port: number }[] = [];
  for (const [name, port] of ports) {
    const env = {
      ...SERVICE_ENVIRONMENT,
      ...LOCAL_DEFAULTS,
      PUBLIC_URL: `http://${LOOPBACK}:${stack.port}`,
      ...process.env,
      ...eventLog,
      HOST: LOOPBACK,
      PORT: String(port),
      // One port cannot serve them all, so they take it and those that follow.
      METRICS_PORT: firstMetricsPort ? String(firstMetricsPort + wired.length) : '',
      DATABASE_URL: await databaseFor(name),
      PRINCIPAL_SECRET: secretFor('principal'),
      DATA_SECRET: secretFor(`data:${name}`),
      ...own[name],
    };
    const main = fileURLToPath(new URL(`../../../${name}/dist/main.js`, import.meta.url));
    const logFile = folder.logOf(name);
    const args = [...SERVICE_NODE_FLAGS, main];
    wired.push({ port, program: { name, command: process.execPath, args, env, logFile } });
  }
  return wired;
}
