/* eslint-disable @typescript-eslint/no-explicit-any -- a test asserts on an answer's shape itself */
export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: any;
}

type HeaderValues = Readonly<Record<string, string>>;

/** A client for tests: it never retries, and a refusal is an answer like any other. */
export class Api {
  constructor(
    readonly url: string,
    private readonly credentials: () => HeaderValues = () => ({}),
  ) {}

  static withKey(url: string, key: string): Api {
    return new Api(url, () => ({ authorization: `Bearer ${key}` }));
  }

  get(path: string, headers?: HeaderValues): Promise<Answer> {
    return this.send('GET', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers?: HeaderValues): Promise<Answer> {
    return this.send('POST', path, body, headers);
  }

  /** A path follows /api/v1 unless it starts with `~`. Text and bytes are sent as they are. */
  async send(
    method: string,
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<Answer> {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const target = path.startsWith('~') ? path.slice(1) : `/api/v1${path}`;
    const response = await fetch(this.url + target, {
      method,
      redirect: 'manual',
      body: isRaw ? body : JSON.stringify(body),
      headers: {
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...this.credentials(),
        ...headers,
      },
    });
    const text = await response.text();
    const isJson = text !== '' && /[/+]json\b/.test(response.headers.get('content-type') ?? '');
    const { status } = response;
    return {
      status,
      headers: response.headers,
      body: isJson ? (JSON.parse(text) as unknown) : text,
    };
  }
}

/** The body of an answer that a test needs in order to go on. Fails on a refusal. */
export async function ok(answering: Promise<Answer>): Promise<any> {
  const answer = await answering;
  if (answer.status < 300) return answer.body;
  throw new Error(`Expected success, got ${answer.status}: ${JSON.stringify(answer.body)}`);
}

/** An answer as `[status, code]`, to compare a refusal in one line. */
export async function outcome(answering: Promise<Answer>): Promise<[number, string | undefined]> {
  const answer = await answering;
  return [answer.status, (answer.body as { code?: string }).code];
}
