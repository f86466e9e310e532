import { INNER_SERVICES, type InnerService, SERVICES } from '@doorstep/messages';
import { CALLER_ADDRESS_HEADER, IGNORED_FIELDS_HEADER } from '@doorstep/service';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { RateLimits } from '../access/rate-limits.js';
import type { Services } from './services.js';
import type { StreamRelay } from './stream-relay.js';

/** The routes that answer with server-sent events. */
const STREAMS: Readonly<Record<string, InnerService>> = { '/api/v1/messages/stream': 'delivery' };

// Nothing else passes, so a caller can neither slip in a principal nor have their key passed on.
const REQUEST_HEADERS = [
  'accept',
  'content-type',
  'idempotency-key',
  'if-none-match',
  'last-event-id',
  'webhook-id',
  'webhook-signature',
  'webhook-timestamp',
];
const ANSWER_HEADERS = [
  'cache-control',
  'content-disposition',
  'content-length',
  'content-security-policy',
  'content-type',
  'etag',
  'location',
  'retry-after',
  'www-authenticate',
  IGNORED_FIELDS_HEADER,
];

type Headers = Record<string, string | string[] | undefined>;

function pick(headers: Headers, names: readonly string[]): Headers {
  const picked: Headers = {};
  for (const name of names) if (headers[name]) picked[name] = headers[name];
  return picked;
}

/** A small answer is read whole, which costs far less than piping it. */
const MAX_WHOLE_BYTES = 16 * 1024;

/** Passes each request to the service that owns its path. That service checks the caller's role. */
export function forwardRequests(
  server: FastifyInstance,
  services: Services,
  streams: StreamRelay,
  limits: RateLimits,
): void {
  const forwardTo =
    (service: InnerService, isStream = false) =>
    async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
      const answer = await services.send(service, request.caller, {
        method: request.method,
        path: request.url,
        headers: {
          ...pick(request.headers, REQUEST_HEADERS),
          [CALLER_ADDRESS_HEADER]: limits.addressOf(request),
        },
        body: Buffer.isBuffer(request.body) ? request.body : undefined,
        isStream,
      });
      if (isStream && answer.statusCode === 200) {
        await streams.relay(answer.body, reply);
        return reply;
      }
      const isSmall = Number(answer.headers['content-length']) <= MAX_WHOLE_BYTES;
      const body = isSmall && request.method !== 'HEAD' ? await answer.body.bytes() : answer.body;
      return reply
        .status(answer.statusCode)
        .headers(pick(answer.headers, ANSWER_HEADERS))
        .send(body);
    };

  for (const [url, service] of Object.entries(STREAMS)) {
    const config = { allow: 'anyone', forwarded: service, stream: true } as const;
    server.get(url, { config }, forwardTo(service, true));
  }
  for (const service of INNER_SERVICES) {
    const prefixes = [...SERVICES[service], `services/${service}`];
    for (const url of prefixes.flatMap((prefix) => [`/api/v1/${prefix}`, `/api/v1/${prefix}/*`])) {
      server.route({
        method: ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'],
        url,
        config: { allow: 'anyone', upload: true, forwarded: service },
        handler: forwardTo(service),
      });
    }
  }
}
