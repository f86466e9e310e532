import { backoffMs, isRecord, pause, SECOND_MS } from '@doorstep/kernel';

export interface ClientOptions {
  /** The gateway, such as `http://127.0.0.1:3000`. */
  readonly url: string;
  readonly key?: string;
  /** How long to go on trying while the server is away or busy. 30 seconds unless set. */
  readonly retryForMs?: number;
}

/** A refusal by the server. `problem` is its RFC 9457 document. */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: string;

  constructor(
    readonly status: number,
    readonly problem: Readonly<Record<string, unknown>>,
  ) {
    super(typeof problem.detail === 'string' ? problem.detail : `The server answered ${status}`);
    this.code = typeof problem.code === 'string' ? problem.code : 'unknown';
  }
}

const REQUEST_TIMEOUT_MS = 70_000;
const WORTH_RETRYING = [429, 502, 503, 504];

/** Calls the API. Every POST carries an Idempotency-Key, so that trying again is safe. */
export class DoorstepClient {
  constructor(private readonly options: ClientOptions) {}

  get url(): string {
    return this.options.url;
  }

  /** `path` follows /api/v1. */
  get<T = unknown>(path: string): Promise<T> {
    return this.send(path, { method: 'GET' });
  }

  /** Every row of a list, fetched page by page. */
  async *list<T = unknown>(path: string): AsyncGenerator<T> {
    for (let query = ''; ;) {
      const page = await this.get<{ data: T[]; next_cursor: string | null }>(path + query);
      yield* page.data;
      if (page.next_cursor === null) return;
      query = `${path.includes('?') ? '&' : '?'}cursor=${encodeURIComponent(page.next_cursor)}`;
    }
  }

  post<T = unknown>(
    path: string,
    body: unknown = {},
    idempotencyKey: string = crypto.randomUUID(),
  ): Promise<T> {
    const headers = { 'content-type': 'application/json', 'idempotency-key': idempotencyKey };
    return this.send(path, { method: 'POST', headers, body: JSON.stringify(body) });
  }

  /** Posts a file as it is. */
  upload<T = unknown>(path: string, bytes: Uint8Array, mediaType: string): Promise<T> {
    const headers = { 'content-type': mediaType, 'idempotency-key': crypto.randomUUID() };
    return this.send(path, { method: 'POST', headers, body: new Blob([new Uint8Array(bytes)]) });
  }

  patch<T = unknown>(path: string, body: unknown): Promise<T> {
    const headers = { 'content-type': 'application/json' };
    return this.send(path, { method: 'PATCH', headers, body: JSON.stringify(body) });
  }

  delete<T = unknown>(path: string): Promise<T> {
    return this.send(path, { method: 'DELETE' });
  }

  private async send<T>(
    path: string,
    request: { method: string; headers?: Record<string, string>; body?: string | Blob },
  ): Promise<T> {
    const { url, key, retryForMs = 30_000 } = this.options;
    const target = new URL(`${url.replace(/\/+$/, '')}/api/v1${path}`);
    const headers = { ...request.headers, ...(key && { authorization: `Bearer ${key}` }) };
    const deadline = Date.now() + retryForMs;

    for (let failures = 1; ; failures++) {
      let failure: Error;
      let waitMs = backoffMs(failures, 2000);
      try {
        const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
        const response = await fetch(target, { ...request, headers, signal });
        const text = await response.text();
        const isJson = response.headers.get('content-type')?.includes('json') === true;
        const answer: unknown = isJson ? JSON.parse(text) : text;
        if (response.ok) return answer as T;
        failure = new ApiError(response.status, isRecord(answer) ? answer : {});
        waitMs = Math.max(waitMs, Number(response.headers.get('retry-after')) * SECOND_MS || 0);
      } catch (cause) {
        failure = new Error(`Doorstep does not answer at ${target.origin}`, { cause });
      }
      const isFinal = failure instanceof ApiError && !WORTH_RETRYING.includes(failure.status);
      if (isFinal || Date.now() + waitMs > deadline) throw failure;
      await pause(waitMs);
    }
  }
}
