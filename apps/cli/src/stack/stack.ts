import { messageOf, pause, waitFor } from '@doorstep/kernel';
import {
  isListening,
  LOOPBACK,
  queryOnce,
  startAnvil,
  startPostgres,
  Supervised,
} from '@doorstep/local';
import { DoorstepClient } from '@doorstep/sdk';
import { printError, printSuccess } from '../terminal.js';
import { anchoredSize, ensureContract, type StackChain } from './chain-setup.js';
import type { DataFolder, Identity } from './data-folder.js';
import type { StackFile } from './stack-file.js';
import { wireServices } from './wiring.js';

/** A call that hangs is made again, rather than holding up the start. */
const CALL_LIMIT_MS = 5000;
const SETTLING = { timeoutMs: 30_000, everyMs: 200, patienceMs: CALL_LIMIT_MS };
const CONTRACT_CHECK_MS = 3000;

/** Every service as a child process, on PostgreSQL and a chain that are embedded unless given. */
export class Stack {
  private readonly foundations: Supervised[] = [];
  private readonly services: Supervised[] = [];
  private announced: StackFile | undefined;

  constructor(
    private readonly folder: DataFolder,
    private readonly stopping: AbortSignal,
  ) {}

  async start(port: number, tenantName: string): Promise<StackFile> {
    const [databaseUrl, chain] = await both(this.startDatabase(), this.startChain(port));
    const wired = await wireServices({ folder: this.folder, port, databaseUrl, chain });
    await Promise.all(
      wired.map(async ({ program, port: own }) => {
        await this.watch(new Supervised(program), this.services, () => isListening(own));
        printSuccess(program.name);
      }),
    );

    const url = `http://${LOOPBACK}:${port}`;
    const key = this.folder.identity.admin_key;
    const admin = new DoorstepClient({ url, key, timeoutMs: CALL_LIMIT_MS });
    await this.settle(url, admin, chain);
    const tenant = this.folder.identity.tenant ?? (await this.createTenant(admin, tenantName));
    const log = await admin.call('GET /log');
    return {
      url,
      pid: process.pid,
      admin_key: key,
      operator_key: tenant.operator_key,
      rpc_url: chain.url,
      tenant_id: tenant.id,
      log_key: log.verifier_key,
      contract: chain.contract,
      database_url: databaseUrl,
      processes: {},
    };
  }

  /** Writes stack.json, and keeps its process ids true from then on. */
  announce(stack: StackFile): void {
    const children = [...this.foundations, ...this.services];
    const ids = children.flatMap(({ program, pid }) => (pid ? [[program.name, pid] as const] : []));
    this.announced = { ...stack, processes: Object.fromEntries(ids) };
    this.folder.announce(this.announced);
  }

  async stop(): Promise<void> {
    await Promise.all(this.services.map((child) => child.stop()));
    await Promise.all(this.foundations.map((child) => child.stop()));
  }

  private watch(
    child: Supervised,
    group: Supervised[],
    isReady: () => Promise<boolean>,
  ): Promise<void> {
    const { name, logFile } = child.program;
    group.push(child);
    child.on('died', (cause) => {
      if (this.announced)
        printError(`${name} stopped (${cause}). Starting it again; see ${logFile}`);
    });
    child.on('started', () => {
      if (this.announced) this.announce(this.announced);
    });
    return child.ready(isReady, this.stopping);
  }

  private async startDatabase(): Promise<string> {
    const given = process.env.DATABASE_URL;
    if (given) {
      await queryOnce(given, 'SELECT 1').catch((error: unknown) => {
        throw new Error(`PostgreSQL at DATABASE_URL does not answer: ${messageOf(error)}`);
      });
      printSuccess('PostgreSQL, from DATABASE_URL');
      return given;
    }
    const postgres = await startPostgres({
      folder: this.folder.file('postgres'),
      password: this.folder.identity.postgres_password,
      logFile: this.folder.logOf('postgres'),
    });
    await this.watch(postgres.process, this.foundations, postgres.isReady);
    printSuccess('PostgreSQL');
    return postgres.url;
  }

  private async startChain(gatewayPort: number): Promise<StackChain> {
    const given = process.env.CHAIN_RPC_URL;
    if (given) {
      const chain = await ensureContract(given, this.folder);
      printSuccess('the chain, from CHAIN_RPC_URL');
      return chain;
    }
    const stateFile = this.folder.file('chain.json');
    // As in the printed link to the verifier page.
    const pageOrigin = `http://localhost:${gatewayPort}`;
    const anvil = await startAnvil({ stateFile, pageOrigin, logFile: this.folder.logOf('anvil') });
    await this.watch(anvil.process, this.foundations, anvil.isReady);
    const chain = await ensureContract(anvil.url, this.folder);
    void this.keepContractDeployed(anvil.url);
    printSuccess('a local chain, with the contract');
    return chain;
  }

  /** An Anvil that was killed before it first saved comes back without the contract. */
  private async keepContractDeployed(url: string): Promise<void> {
    for (;;) {
      await pause(CONTRACT_CHECK_MS, this.stopping);
      if (this.stopping.aborted) return;
      await ensureContract(url, this.folder).catch(() => undefined);
    }
  }

  /** Waits for the consumers to join, and for what the chain lost in a crash to be back on it. */
  private async settle(url: string, admin: DoorstepClient, chain: StackChain): Promise<void> {
    const isSettled = async (): Promise<boolean> => {
      const health = (await (await fetch(`${url}/health`)).json()) as { status: string };
      const size = (await admin.call('GET /log/checkpoint')).split('\n')[1] ?? '0';
      return health.status === 'ok' && (await anchoredSize(chain)) >= BigInt(size);
    };
    await waitFor('the services', isSettled, { ...SETTLING, signal: this.stopping }).catch(() => {
      this.stopping.throwIfAborted();
      printError(`The stack is running, but not all is well: see ${url}/health and the logs.`);
    });
  }

  private async createTenant(
    admin: DoorstepClient,
    name: string,
  ): Promise<NonNullable<Identity['tenant']>> {
    // With a fixed Idempotency-Key, a crash just after this call does not lose the tenant's key.
    const { id, operator_key } = await admin.post<{ id: string; operator_key: string }>(
      '/tenants',
      { name, rate_limit_per_minute: 0 },
      `first-tenant ${name}`,
    );
    this.folder.remember({ tenant: { id, operator_key } });
    return { id, operator_key };
  }
}

/** Lets both finish before it fails, so that nothing is still starting when the stack stops. */
async function both<A, B>(a: Promise<A>, b: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([a, b]);
  return [await a, await b];
}
