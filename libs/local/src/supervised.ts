import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { closeSync, openSync, readFileSync, renameSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { backoffMs, waitFor } from '@doorstep/kernel';

const STOP_LIMIT_MS = 10_000;
/** Long enough for a broker to hand its partitions over on a busy machine. */
const INTERRUPT_LIMIT_MS = 60_000;
const STEADY_AFTER_MS = 30_000;
const START_LIMIT_MS = 90_000;
const PROBE_LIMIT_MS = 10_000;
const MAX_DEATHS_AT_START = 5;
const MAX_LOG_BYTES = 50 * 1024 * 1024;

export interface Program {
  readonly name: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  readonly cwd?: string;
  readonly logFile: string;
  readonly stopSignal?: NodeJS.Signals;
  readonly user?: { readonly uid: number; readonly gid: number };
  /** An open descriptor that the child gets as number 3. */
  readonly descriptor?: number;
  readonly beforeStart?: () => void;
}

let reaper: ChildProcess | undefined;

function tellReaper(line: string): void {
  if (!reaper) {
    const script = fileURLToPath(new URL('../reaper.mjs', import.meta.url));
    reaper = spawn(process.execPath, [script], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    reaper.unref();
    reaper.stdin?.on('error', () => undefined);
    if (reaper.stdin instanceof Socket) reaper.stdin.unref();
  }
  reaper.stdin?.write(`${line}\n`);
}

/** A child process that is started again when it dies, and never outlives this one for long. */
export class Supervised extends EventEmitter<{ started: []; died: [cause: string] }> {
  private child: ChildProcess | undefined;
  private exited: Promise<void> = Promise.resolve();
  private restart: NodeJS.Timeout | undefined;
  private stopping = false;
  private deaths = 0;

  constructor(readonly program: Program) {
    super();
    this.start();
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  signal(signal: NodeJS.Signals): void {
    this.child?.kill(signal);
  }

  /** Waits for `probe` to pass. If the child keeps dying, fails with the end of its log. */
  async ready(probe: () => Promise<boolean>, signal?: AbortSignal): Promise<void> {
    const { name, logFile } = this.program;
    const hopeless = (): boolean => this.deaths >= MAX_DEATHS_AT_START;
    const options = { timeoutMs: START_LIMIT_MS, everyMs: 100, patienceMs: PROBE_LIMIT_MS, signal };
    await waitFor(`${name} (see ${logFile})`, () => hopeless() || probe(), options);
    if (!hopeless()) return;
    const lastLine = readFileSync(logFile, 'utf8').trimEnd().split('\n').at(-1) ?? '';
    throw new Error(`${name} does not start: ${readable(lastLine)} (see ${logFile})`);
  }

  stop(): Promise<void> {
    return this.end(this.program.stopSignal ?? 'SIGTERM', STOP_LIMIT_MS);
  }

  /** Ends the child with `signal`, runs `meanwhile`, and starts it again. That counts as no death. */
  async interrupt(signal: NodeJS.Signals, meanwhile: () => Promise<unknown>): Promise<void> {
    await this.end(signal, INTERRUPT_LIMIT_MS);
    await meanwhile();
    [this.stopping, this.deaths] = [false, 0];
    this.start();
  }

  private async end(signal: NodeJS.Signals, limitMs: number): Promise<void> {
    this.stopping = true;
    clearTimeout(this.restart);
    const force = setTimeout(() => this.child?.kill('SIGKILL'), limitMs);
    this.child?.kill(signal);
    await this.exited;
    clearTimeout(force);
  }

  private start(): void {
    const { command, args, env, logFile, user, descriptor, stopSignal = 'SIGTERM' } = this.program;
    this.program.beforeStart?.();
    const logBytes = statSync(logFile, { throwIfNoEntry: false })?.size ?? 0;
    if (logBytes > MAX_LOG_BYTES) renameSync(logFile, `${logFile}.old`);
    const log = openSync(logFile, 'a', 0o600);
    const stdio = ['ignore' as const, log, log, ...(descriptor === undefined ? [] : [descriptor])];
    // In a process group of its own, a child misses the terminal's Ctrl-C and is stopped in turn.
    const cwd = this.program.cwd ?? '/';
    const child = spawn(command, args, { env, stdio, detached: true, cwd, ...user });
    closeSync(log);
    const startedAt = Date.now();
    this.child = child;
    if (child.pid) tellReaper(`${child.pid} ${stopSignal}`);

    this.exited = new Promise<string>((resolve) => {
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code ?? 0}`));
      child.on('error', (error) => resolve(error.message));
    }).then((cause) => {
      if (child.pid) tellReaper(String(child.pid));
      this.child = undefined;
      if (this.stopping) return;
      this.deaths = Date.now() - startedAt > STEADY_AFTER_MS ? 1 : this.deaths + 1;
      this.emit('died', cause);
      this.restart = setTimeout(() => this.start(), backoffMs(this.deaths + 1));
    });
    this.emit('started');
  }
}

function readable(logLine: string): string {
  return /"msg":"(.*)"\}$/.exec(logLine)?.[1] ?? logLine;
}
