/** Resolves after `ms`, or as soon as `signal` aborts. It never rejects. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', finish);
      resolve();
    };
    const timer = setTimeout(finish, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', finish);
  });
}

/** Doubles from 100 ms up to `maxMs`, with jitter so that replicas do not retry in step. */
export function backoffMs(failures: number, maxMs = 5000): number {
  return Math.min(maxMs, 50 * 2 ** failures) * (0.75 + Math.random() / 4);
}

type Absent = false | null | undefined;

export interface WaitOptions {
  readonly timeoutMs?: number;
  readonly everyMs?: number;
  /** How long one probe may take. Without it, a probe that hangs holds the wait up for ever. */
  readonly patienceMs?: number;
  readonly signal?: AbortSignal;
}

/** Rejects if `work` has not settled after `ms`. It does not stop the work. */
export function within<T>(ms: number, work: T | Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000} s`)), ms);
    Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Polls until `probe` gives something. A probe that throws counts as "not yet". */
export async function waitFor<T>(
  what: string,
  probe: () => T | Absent | Promise<T | Absent>,
  options: WaitOptions = {},
): Promise<T> {
  const { timeoutMs = 60_000, everyMs = 50, patienceMs, signal } = options;
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    signal?.throwIfAborted();
    let cause: unknown;
    try {
      const value = await (patienceMs ? within(patienceMs, probe()) : probe());
      if (value !== false && value !== null && value !== undefined) return value;
    } catch (error) {
      cause = error;
    }
    if (Date.now() >= deadline) {
      const reason = cause === undefined ? '' : `: ${messageOf(cause)}`;
      throw new Error(`Waited ${timeoutMs / 1000} s for ${what}${reason}`, { cause });
    }
    await pause(everyMs, signal);
  }
}

export function messageOf(error: unknown): string {
  const hasMessage = typeof error === 'object' && error !== null && 'message' in error;
  return String(hasMessage ? error.message : error);
}
