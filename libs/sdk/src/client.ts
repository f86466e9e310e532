import { backoffMs, isRecord, pause, randomHex, SECOND_MS } from '@doorstep/kernel';
import type { Answer, InputArguments, ListRoute, Route, RowOf } from './routes.js';

export interface ClientOptions {
  /** The gateway, such as `http://127.0.0.1:3000`. */
  readonly url: string;
  readonly key?: string;
  /** How long to go on trying while the server is away or busy. 30 seconds unless set. */
  readonly retryForMs?: number;
  /** How long one attempt may take. 70 seconds unless set. */
  readonly timeoutMs?: number;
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

type Values = Readonly<Record<string, string | number | boolean | null | undefined>>;
interface AnyInput {
  readonly path?: Values;
  readonly query?: Values;
  readonly body?: unknown;
  readonly idempotencyKey?: string;
}

/** Calls the API. Every POST carries an Idempotency-Key, so that trying again is safe. */
export class DoorstepClient {
  constructor(private readonly options: ClientOptions) {}

  get url(): string {
    return this.options.url;
  }

  /** Calls a route, with its input and its answer typed as the OpenAPI document has them. */
  call<R extends Route>(route: R, ...[input]: InputArguments<R>): Promise<Answer<R>> {
    const { body, idempotencyKey } = (input ?? {}) as AnyInput;
    return this.send(
      route.slice(0, route.indexOf(' ')),
      pathOf(route, input),
      body,
      idempotencyKey,
    );
  }

  /** Every row of a list route, fetched page by page. */
  each<R extends ListRoute>(route: R, ...[input]: InputArguments<R>): AsyncGenerator<RowOf<R>> {
    return this.list(pathOf(route, input));
  }

  /** This and the methods below take any path that follows /api/v1, and leave its types to you. */
  get<T = unknown>(path: string): Promise<T> {
    return this.send('GET', path);
  }

  async *list<T = unknown>(path: string): AsyncGenerator<T> {
    for (let query = ''; ;) {
      const page = await this.get<{ data: T[]; next_cursor: string | null }>(path + query);
      yield* page.data;
      if (page.next_cursor === null) return;
      query = `${path.includes('?') ? '&' : '?'}cursor=${encodeURIComponent(page.next_cursor)}`;
    }
  }

  post<T = unknown>(path: string, body: unknown = {}, idempotencyKey?: string): Promise<T> {
    return this.send('POST', path, body, idempotencyKey);
  }

  patch<T = unknown>(path: string, body: unknown): Promise<T> {
    return this.send('PATCH', path, body);
  }

  delete<T = unknown>(path: string): Promise<T> {
    return this.send('DELETE', path);
  }

  private async send<T>(
    method: string,
    path: string,
    content?: unknown,
    idempotencyKey: string = randomHex(16),
  ): Promise<T> {
    const { url, key, retryForMs = 30_000 } = this.options;
    const target = new URL(`${url.replace(/\/+$/, '')}/api/v1${path}`);
    const { body, type } = encode(content);
    const headers = {
      ...(type && { 'content-type': type }),
      ...(method === 'POST' && { 'idempotency-key': idempotencyKey }),
      ...(key && { authorization: `Bearer ${key}` }),
    };
    const deadline = Date.now() + retryForMs;

    for (let failures = 1; ; failures++) {
      let failure: Error;
      let waitMs = backoffMs(failures, 2000);
      try {
        const signal = AbortSignal.timeout(this.options.timeoutMs ?? REQUEST_TIMEOUT_MS);
        const response = await fetch(target, { method, headers, body, signal });
        const text = await response.text();
        const isJson = /[/+]json\b/.test(response.headers.get('content-type') ?? '');
        const answer: unknown = text === '' ? undefined : isJson ? JSON.parse(text) : text;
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

function encode(content: unknown): { body?: string | Blob; type?: string } {
  if (content === undefined) return {};
  const file = content instanceof Uint8Array ? new Blob([new Uint8Array(content)]) : content;
  if (file instanceof Blob) return { body: file, type: file.type || 'application/octet-stream' };
  return { body: JSON.stringify(content), type: 'application/json' };
}

function pathOf(route: string, input: unknown): string {
  const { path = {}, query = {} } = (input ?? {}) as AnyInput;
  const filled = route.slice(route.indexOf(' ') + 1).replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = String(path[name] ?? '');
    // A URL would drop these, and the call would reach another route.
    if (/^\.{0,2}$/.test(value)) throw new TypeError(`${route} needs a value for ${name}`);
    return encodeURIComponent(value);
  });
  const given = Object.entries(query).flatMap(([name, value]) =>
    value == null ? [] : `${name}=${encodeURIComponent(value)}`,
  );
  return given.length > 0 ? `${filled}?${given.join('&')}` : filled;
}
