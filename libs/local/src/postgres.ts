import { spawnSync } from 'node:child_process';
import { chownSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor } from '@doorstep/kernel';
import { queryOnce } from './databases.js';
import { freePort, isListening, LOOPBACK } from './ports.js';
import { accessFor, type PostgresAccess } from './postgres-files.js';
import { Supervised } from './supervised.js';

export interface PostgresOptions {
  /** An absolute path. It is created if it is missing. */
  readonly folder: string;
  readonly password: string;
  readonly logFile: string;
  readonly settings?: Readonly<Record<string, string>>;
}

export interface LocalPostgres {
  readonly url: string;
  readonly process: Supervised;
  readonly isReady: () => Promise<boolean>;
}

const ENV = { LC_ALL: 'C', TZ: 'UTC' };

/** Starts PostgreSQL from its npm package. The caller ensures that nobody else uses the folder. */
export async function startPostgres(options: PostgresOptions): Promise<LocalPostgres> {
  const { folder, password, logFile } = options;
  const urlAt = (port: number): string =>
    `postgres://doorstep:${password}@${LOOPBACK}:${port}/postgres`;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const access = accessFor(folder);
  if (!existsSync(join(folder, 'data'))) createCluster(folder, access, password);
  const pidFile = join(folder, 'data/postmaster.pid');
  await stopLeftover(pidFile, urlAt);

  const port = await freePort();
  const settings = {
    port,
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    max_connections: 300,
    jit: 'off',
    // The default, POSIX shared memory, leaves files behind after a kill.
    dynamic_shared_memory_type: 'mmap',
    ...options.settings,
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const server = new Supervised({
    name: 'postgres',
    command: join(access.binaries, 'postgres'),
    args: ['-D', join(access.folder, 'data'), ...flags],
    env: ENV,
    logFile,
    stopSignal: 'SIGINT',
    user: access.user,
    descriptor: access.descriptor,
    // After a kill, the pid in this file can belong to a zombie or to another program. PostgreSQL
    // still refuses to start while old backends hold its shared memory.
    beforeStart: () => rmSync(pidFile, { force: true }),
  });
  const url = urlAt(port);
  return { url, process: server, isReady: () => queryOnce(url, 'SELECT 1').then(() => true) };
}

/** Builds the cluster aside and then renames it, so that an interruption leaves no half of one. */
function createCluster(folder: string, access: PostgresAccess, password: string): void {
  const { user, descriptor } = access;
  const passwordFile = join(folder, 'password');
  rmSync(join(folder, 'draft'), { recursive: true, force: true });
  writeFileSync(passwordFile, password, { mode: 0o600 });
  if (user) chownSync(passwordFile, user.uid, user.gid);

  const args = [
    `--pgdata=${join(access.folder, 'draft')}`,
    `--pwfile=${join(access.folder, 'password')}`,
    '--username=doorstep',
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    // Built in, so it needs nothing of the system, and folds the case of every script.
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
  ];
  const result = spawnSync(join(access.binaries, 'initdb'), args, {
    env: ENV,
    cwd: '/',
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', descriptor ?? 'ignore'],
    ...user,
  });
  rmSync(passwordFile);
  if (result.status !== 0) {
    throw new Error(`PostgreSQL could not be set up: ${result.error?.message ?? result.stderr}`);
  }
  renameSync(join(folder, 'draft'), join(folder, 'data'));
}

/** A server from an earlier run may have outlived it, or may still be shutting down. */
async function stopLeftover(pidFile: string, urlAt: (port: number) => string): Promise<void> {
  if (!existsSync(pidFile)) return;
  const [pid = 0, , , port = 0] = readFileSync(pidFile, 'utf8').split('\n').map(Number);
  if (!(pid > 0 && port > 0)) return;
  const isGone = async (): Promise<boolean> => {
    if (!existsSync(pidFile) || !(await isListening(port))) return true;
    // Only our own server takes our password, so only then is the pid ours to signal.
    await queryOnce(urlAt(port), 'SELECT 1');
    process.kill(pid, 'SIGINT');
    return false;
  };
  const limits = { timeoutMs: 15_000, patienceMs: 5000 };
  await waitFor('the earlier PostgreSQL to stop', isGone, limits).catch(() => false);
}
