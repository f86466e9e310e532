import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deployRegistry } from '@doorstep/contracts';
import { randomHex } from '@doorstep/kernel';
import {
  freePort,
  LOOPBACK,
  SERVICE_ENVIRONMENT,
  SERVICE_NODE_FLAGS,
  Supervised,
} from '@doorstep/local';
import { type InnerService, type ServiceName, urlSettingOf } from '@doorstep/messages';
import { PRINCIPAL_HEADER, type Principal, principalSigner } from '@doorstep/service';
import { Api, ok } from './api.js';
import { balance, type Balancer } from './balancer.js';
import { ANVIL_CHAIN_ID, startTestChain, type TestChain } from './chain.js';
import { createDatabase } from './databases.js';
import type { TestEventLog } from './event-logs.js';

type Settings = Readonly<Record<string, string>>;
type SettingsOf = (service: ServiceName) => Settings;

export interface DeployedService {
  readonly name: ServiceName;
  /** Such as `proximity-2`. It is also the `application_name` of its database sessions. */
  readonly id: string;
  readonly url: string;
  /** Its whole environment, `DATABASE_URL` included. */
  readonly settings: Settings;
  process: Supervised;
}

/** For a run that stages faults around the services. */
export interface Staging {
  readonly chainStateFile?: string;
  /** Has the last word on a service's settings, so that it can put proxies in the way. */
  readonly rewire?: (name: ServiceName, settings: Settings) => Promise<Settings>;
}

/** How many of every service, or of each that has more than one. */
type Replicas = number | Partial<Record<ServiceName, number>>;

/** A service's first replica, or any one replica. */
type Which = ServiceName | DeployedService;

/**
 * The gateway and some services as built, each in a process of its own, with one tenant. A process
 * that is killed starts again by itself. With Anchoring comes a chain.
 */
export class Deployment {
  readonly adminKey = `dsk_${randomHex(32)}`;
  /** The first replica of each. */
  readonly services = new Map<ServiceName, DeployedService>();
  readonly replicas: DeployedService[] = [];
  /** The gateway's, or that of the balancer before its replicas. */
  url = '';
  /** Its operator key has no rate limit. */
  tenant = { id: '', operator_key: '' };
  chain: TestChain | undefined;
  private readonly principalSecret = randomHex(32);
  private readonly scratch = mkdtempSync(join(tmpdir(), 'doorstep-deployment-'));

  private readonly balancers: Balancer[] = [];

  private constructor(
    readonly eventLog: TestEventLog,
    private readonly replicaCount: Replicas,
    private readonly staging: Staging,
  ) {}

  /** `settings` go to every service, unless a function gives each its own. */
  static async start(
    inner: readonly InnerService[],
    eventLog: TestEventLog,
    settings: Settings | SettingsOf = {},
    replicaCount: Replicas = 1,
    staging: Staging = {},
  ): Promise<Deployment> {
    const deployment = new Deployment(eventLog, replicaCount, staging);
    try {
      await deployment.launchAll(inner, typeof settings === 'function' ? settings : () => settings);
    } catch (error) {
      await deployment.stop();
      throw error;
    }
    return deployment;
  }

  service(name: Which): DeployedService {
    if (typeof name !== 'string') return name;
    const service = this.services.get(name);
    if (!service) throw new Error(`${name} is not part of this deployment`);
    return service;
  }

  replicasOf(name: ServiceName): DeployedService[] {
    return this.replicas.filter((replica) => replica.name === name);
  }

  /** Gives a replica no new connections meanwhile, as Kubernetes does when it is not ready. */
  async withoutTraffic<T>(replica: DeployedService, meanwhile: () => Promise<T>): Promise<T> {
    const port = Number(replica.settings.PORT);
    for (const { unready } of this.balancers) unready.add(port);
    try {
      return await meanwhile();
    } finally {
      for (const { unready } of this.balancers) unready.delete(port);
    }
  }

  /** A client of the gateway, as the tenant's operator unless it is given another key. */
  api(key = this.tenant.operator_key): Api {
    return Api.withKey(this.url, key);
  }

  /** What the gateway would send a service for the tenant's operator. It is good for 30 s. */
  principalHeader(name: ServiceName, who: Partial<Principal> = {}): Record<string, string> {
    const tenant = { tenantId: this.tenant.id, timeZone: 'UTC', currency: 'USD' };
    const principal = { role: 'operator', keyId: 'test', subject: null, ...tenant } as const;
    const sign = principalSigner(this.principalSecret, name);
    return { [PRINCIPAL_HEADER]: sign({ ...principal, ...who }) };
  }

  /** In Prometheus's text format. */
  async metricsOf(name: Which): Promise<string> {
    const { METRICS_PORT: port = '' } = this.service(name).settings;
    return String(await ok(new Api(`http://${LOOPBACK}:${port}`).get('~/metrics')));
  }

  logOf(name: Which): string {
    return readFileSync(this.service(name).process.program.logFile, 'utf8');
  }

  /** Sends SIGKILL. The service comes back within a few seconds. */
  kill(name: Which): void {
    this.service(name).process.signal('SIGKILL');
  }

  /** Stops a service in order, runs `meanwhile`, and starts it again. */
  async restart(name: Which, meanwhile?: () => Promise<unknown>): Promise<void> {
    const service = this.service(name);
    await service.process.stop();
    await meanwhile?.();
    service.process = new Supervised(service.process.program);
    await this.ready(name);
  }

  /** Waits until every health check of the service passes, its consumer's included. */
  ready(name: Which): Promise<void> {
    const { url, process: child } = this.service(name);
    return child.ready(async () => {
      const report = (await ok(new Api(url).get('~/health/ready'))) as { status: string };
      return report.status === 'ok';
    });
  }

  async stop(): Promise<void> {
    for (const balancer of this.balancers) balancer.close();
    await Promise.all(this.replicas.map((replica) => replica.process.stop()));
    await this.chain?.stop();
    rmSync(this.scratch, { recursive: true, force: true });
  }

  private async launchAll(inner: readonly InnerService[], settingsOf: SettingsOf): Promise<void> {
    const urls: Record<string, string> = {};
    for (const name of inner) {
      const own = name === 'anchoring' ? await this.startChain() : {};
      urls[urlSettingOf(name)] = await this.launch(name, { ...own, ...settingsOf(name) });
    }
    this.url = await this.launch('gateway', {
      ...urls,
      ADMIN_KEY: this.adminKey,
      ...settingsOf('gateway'),
    });
    await Promise.all(this.replicas.map((replica) => this.ready(replica)));
    const terms = { name: 'Test tenant', rate_limit_per_minute: 0 };
    this.tenant = (await ok(this.api(this.adminKey).post('/tenants', terms))) as typeof this.tenant;
  }

  private async launch(name: ServiceName, own: Settings): Promise<string> {
    const usual = {
      ...SERVICE_ENVIRONMENT,
      DATABASE_URL: await createDatabase(),
      PRINCIPAL_SECRET: this.principalSecret,
      DATA_SECRET: randomHex(32),
      ...this.eventLog.settings,
      ...own,
    };
    const shared = (await this.staging.rewire?.(name, usual)) ?? usual;
    const main = fileURLToPath(new URL(`../../../apps/${name}/dist/main.js`, import.meta.url));
    const args = [...SERVICE_NODE_FLAGS, main];
    const ports: number[] = [];
    const { replicaCount } = this;
    const count = typeof replicaCount === 'number' ? replicaCount : (replicaCount[name] ?? 1);
    while (ports.length < count) {
      const port = await freePort();
      const id = `${name}-${ports.push(port)}`;
      const ownPorts = { PORT: String(port), METRICS_PORT: String(await freePort()) };
      const settings = { ...shared, ...ownPorts, PGAPPNAME: id };
      const logFile = join(this.scratch, `${id}.log`);
      const program = { name, command: process.execPath, args, env: settings, logFile };
      const replica = {
        name,
        id,
        url: `http://${LOOPBACK}:${port}`,
        settings,
        process: new Supervised(program),
      };
      this.replicas.push(replica);
      if (!this.services.has(name)) this.services.set(name, replica);
    }
    if (ports.length === 1) return this.service(name).url;
    const balancer = await balance(ports);
    this.balancers.push(balancer);
    return balancer.url;
  }

  private async startChain(): Promise<Settings> {
    this.chain = await startTestChain(this.staging.chainStateFile);
    const account = await this.chain.account();
    return {
      LOG_ORIGIN: 'doorstep.test/log',
      LOG_SIGNING_KEY: randomHex(32),
      ANCHOR_INTERVAL_MS: '500',
      CHAIN_RPC_URL: this.chain.url,
      CHAIN_ID: String(ANVIL_CHAIN_ID),
      CHAIN_CONTRACT: await deployRegistry(account),
      CHAIN_PRIVATE_KEY: account.privateKey,
      CHAIN_CONFIRMATIONS: '1',
    };
  }
}
