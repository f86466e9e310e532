import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deployRegistry } from '@doorstep/contracts';
import { randomHex } from '@doorstep/kernel';
import { freePort, LOOPBACK, Supervised } from '@doorstep/local';
import { type InnerService, type ServiceName, urlSettingOf } from '@doorstep/messages';
import { PRINCIPAL_HEADER, type Principal, principalSigner } from '@doorstep/service';
import { Api, ok } from './api.js';
import { ANVIL_CHAIN_ID, startTestChain, type TestChain } from './chain.js';
import { createDatabase } from './databases.js';
import type { TestEventLog } from './event-logs.js';

type Settings = Readonly<Record<string, string>>;

export interface DeployedService {
  readonly url: string;
  /** Its whole environment, `DATABASE_URL` included. */
  readonly settings: Settings;
  process: Supervised;
}

/**
 * The gateway and some services as built, each in a process of its own, with one tenant. A process
 * that is killed starts again by itself. With Anchoring comes a chain.
 */
export class Deployment {
  readonly adminKey = `dsk_${randomHex(32)}`;
  readonly services = new Map<ServiceName, DeployedService>();
  /** Its operator key has no rate limit. */
  tenant = { id: '', operator_key: '' };
  chain: TestChain | undefined;
  private readonly principalSecret = randomHex(32);
  private readonly scratch = mkdtempSync(join(tmpdir(), 'doorstep-deployment-'));

  private constructor(readonly eventLog: TestEventLog) {}

  /** `settings` go to every service. */
  static async start(
    inner: readonly InnerService[],
    eventLog: TestEventLog,
    settings: Settings = {},
  ): Promise<Deployment> {
    const deployment = new Deployment(eventLog);
    try {
      await deployment.launchAll(inner, settings);
    } catch (error) {
      await deployment.stop();
      throw error;
    }
    return deployment;
  }

  get url(): string {
    return this.service('gateway').url;
  }

  service(name: ServiceName): DeployedService {
    const service = this.services.get(name);
    if (!service) throw new Error(`${name} is not part of this deployment`);
    return service;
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

  logOf(name: ServiceName): string {
    return readFileSync(this.service(name).process.program.logFile, 'utf8');
  }

  /** Sends SIGKILL. The service comes back within a few seconds. */
  kill(name: ServiceName): void {
    const { pid } = this.service(name).process;
    if (pid) process.kill(pid, 'SIGKILL');
  }

  /** Stops a service in order, runs `meanwhile`, and starts it again. */
  async restart(name: ServiceName, meanwhile?: () => Promise<unknown>): Promise<void> {
    const service = this.service(name);
    await service.process.stop();
    await meanwhile?.();
    service.process = new Supervised(service.process.program);
    await this.ready(name);
  }

  /** Waits until every health check of the service passes, its consumer's included. */
  ready(name: ServiceName): Promise<void> {
    const { url, process: child } = this.service(name);
    return child.ready(async () => {
      const report = (await ok(new Api(url).get('~/health/ready'))) as { status: string };
      return report.status === 'ok';
    });
  }

  async stop(): Promise<void> {
    await Promise.all([...this.services.values()].map((service) => service.process.stop()));
    await this.chain?.stop();
    rmSync(this.scratch, { recursive: true, force: true });
  }

  private async launchAll(inner: readonly InnerService[], settings: Settings): Promise<void> {
    const urls: Record<string, string> = {};
    for (const name of inner) {
      const own = name === 'anchoring' ? await this.startChain() : {};
      urls[urlSettingOf(name)] = await this.launch(name, { ...own, ...settings });
    }
    await this.launch('gateway', { ...urls, ADMIN_KEY: this.adminKey, ...settings });
    await Promise.all([...this.services.keys()].map((name) => this.ready(name)));
    const terms = { name: 'Test tenant', rate_limit_per_minute: 0 };
    this.tenant = (await ok(this.api(this.adminKey).post('/tenants', terms))) as typeof this.tenant;
  }

  private async launch(name: ServiceName, own: Settings): Promise<string> {
    const port = await freePort();
    const settings = {
      PORT: String(port),
      DATABASE_URL: await createDatabase(),
      PRINCIPAL_SECRET: this.principalSecret,
      DATA_SECRET: randomHex(32),
      ...this.eventLog.settings,
      ...own,
    };
    const main = fileURLToPath(new URL(`../../../apps/${name}/dist/main.js`, import.meta.url));
    const logFile = join(this.scratch, `${name}.log`);
    const program = { name, command: process.execPath, args: [main], env: settings, logFile };
    const url = `http://${LOOPBACK}:${port}`;
    this.services.set(name, { url, settings, process: new Supervised(program) });
    return url;
  }

  private async startChain(): Promise<Settings> {
    this.chain = await startTestChain();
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
