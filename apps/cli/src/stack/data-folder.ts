import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { randomHex } from '@doorstep/kernel';
import lockfile from 'proper-lockfile';
import { z } from 'zod';
import { describeFileProblem, readJsonFile, writePrivateJson } from '../files.js';
import { STACK_FILE, type StackFile } from './stack-file.js';

const identity = z.object({
  log_origin: z.string(),
  log_signing_key: z.string(),
  chain_private_key: z.string(),
  admin_key: z.string(),
  postgres_password: z.string(),
  /** Each service's secrets are derived from this one. */
  master_secret: z.string(),
  chain: z.object({ id: z.int(), contract: z.string() }).optional(),
  tenant: z.object({ id: z.string(), operator_key: z.string() }).optional(),
});

/** What makes a local stack the same one after a restart. */
export type Identity = z.output<typeof identity>;

/** A killed stack's lock lapses after this long. */
const LOCK_STALE_MS = 5000;

/** The folder that holds a local stack's databases, chain, keys and logs. */
export class DataFolder {
  private constructor(
    readonly path: string,
    public identity: Identity,
    private readonly unlock: () => Promise<void>,
  ) {}

  static async open(given: string): Promise<DataFolder> {
    const path = resolve(given);
    try {
      mkdirSync(join(path, 'logs'), { recursive: true, mode: 0o700 });
    } catch (cause) {
      throw new Error(`${path} ${describeFileProblem(cause)}. Pick another --data.`, { cause });
    }
    const unlock = await lock(path);
    rmSync(join(path, STACK_FILE), { force: true });

    const secrets = join(path, 'secrets.json');
    const saved = readJsonFile(secrets, identity);
    if (!saved && existsSync(join(path, 'postgres/data'))) {
      throw new Error(`${secrets} is missing, and the data beside it cannot be opened without it.`);
    }
    const folder = new DataFolder(path, saved ?? newIdentity(), unlock);
    if (!saved) folder.remember({});
    return folder;
  }

  file(name: string): string {
    return join(this.path, name);
  }

  logOf(name: string): string {
    return this.file(`logs/${name}.log`);
  }

  remember(news: Pick<Identity, 'chain' | 'tenant'>): void {
    this.identity = { ...this.identity, ...news };
    writePrivateJson(this.file('secrets.json'), this.identity);
  }

  announce(stack: StackFile): void {
    writePrivateJson(this.file(STACK_FILE), stack);
  }

  async close(): Promise<void> {
    rmSync(this.file(STACK_FILE), { force: true });
    await this.unlock().catch(() => undefined);
  }
}

async function lock(path: string): Promise<() => Promise<void>> {
  try {
    return await lockfile.lock(path, {
      lockfilePath: join(path, 'lock'),
      stale: LOCK_STALE_MS,
      update: 1000,
      retries: { retries: 28, factor: 1, minTimeout: 250 },
      // A laptop that slept misses its updates. That is no reason to stop.
      onCompromised: () => undefined,
    });
  } catch (cause) {
    const isLocked = cause instanceof Error && 'code' in cause && cause.code === 'ELOCKED';
    const problem = isLocked ? 'is in use by another Doorstep' : describeFileProblem(cause);
    throw new Error(`${path} ${problem}. Stop that one, or pick another --data.`, { cause });
  }
}

function newIdentity(): Identity {
  return {
    log_origin: `doorstep.localhost/${randomHex(4)}`,
    log_signing_key: randomHex(32),
    chain_private_key: randomHex(32),
    admin_key: `dsk_${randomHex(32)}`,
    postgres_password: randomHex(16),
    master_secret: randomHex(32),
  };
}
