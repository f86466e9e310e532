import { Pool } from 'undici';

export interface Run {
  /** How many of the things that the rate counts were done. */
  readonly count: number;
  readonly latenciesMs?: readonly number[];
}

/** Keeps `concurrency` calls of `step` going for `seconds`. A step that fails ends the run. */
export async function drive(
  { concurrency, seconds }: { concurrency: number; seconds: number },
  step: (number: number, lane: number) => Promise<unknown>,
): Promise<Run> {
  const latenciesMs: number[] = [];
  const end = performance.now() + seconds * 1000;
  let started = 0;
  const lanes = Array.from({ length: concurrency }, async (_, lane) => {
    for (let at = performance.now(); at < end; at = performance.now()) {
      await step(started++, lane);
      latenciesMs.push(performance.now() - at);
    }
  });
  await Promise.all(lanes);
  return { count: latenciesMs.length, latenciesMs };
}

export function percentile(values: readonly number[] = [], rank: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil((sorted.length * rank) / 100) - 1)] ?? NaN;
}

/** A client that costs little, since it shares the cores with what it measures. */
export class LoadClient {
  private readonly pool: Pool;

  constructor(
    url: string,
    private readonly headers: Readonly<Record<string, string>> = {},
  ) {
    this.pool = new Pool(url);
  }

  static withKey(url: string, key: string): LoadClient {
    return new LoadClient(url, { authorization: `Bearer ${key}` });
  }

  /** The answer's bytes. Anything but success throws. */
  send(method: string, path: string, json?: string): Promise<Buffer> {
    const headers = json ? { ...this.headers, 'content-type': 'application/json' } : this.headers;
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let status = 0;
      this.pool.dispatch(
        { method, path, headers, body: json },
        {
          onRequestStart: () => undefined,
          onResponseStart: (_, code) => void (status = code),
          onResponseData: (_, chunk) => void chunks.push(chunk),
          onResponseEnd: () => {
            const bytes = Buffer.concat(chunks);
            if (status < 300) resolve(bytes);
            else reject(new Error(`${method} ${path} answered ${status}: ${bytes.toString()}`));
          },
          onResponseError: (_, error) => reject(error),
        },
      );
    });
  }

  /** The size of an answer that is dropped as it comes: copying a large one would set the pace. */
  sizeOf(path: string): Promise<number> {
    return new Promise((resolve, reject) => {
      let bytes = 0;
      this.pool.dispatch(
        { method: 'GET', path, headers: this.headers },
        {
          onRequestStart: () => undefined,
          onResponseStart: (_, status) => {
            if (status !== 200) reject(new Error(`GET ${path} answered ${status}`));
          },
          onResponseData: (_, chunk) => {
            bytes += chunk.length;
          },
          onResponseEnd: () => resolve(bytes),
          onResponseError: (_, error) => reject(error),
        },
      );
    });
  }

  async post<T>(path: string, body: unknown): Promise<T> {
    return JSON.parse((await this.send('POST', path, JSON.stringify(body))).toString()) as T;
  }
}
