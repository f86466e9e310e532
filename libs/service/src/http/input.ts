import {
  decodeText,
  inCurrency,
  parseFields,
  parseJson,
  Refused,
  Unreadable,
} from '@doorstep/kernel';
import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { noteInput } from './ignored-fields.js';
import { findMisspellings } from './misspellings.js';
import { InvalidFields } from './problems.js';

export const MAX_JSON_BYTES = 1024 * 1024;
export const MAX_UPLOAD_BYTES = 10 * 1024 * 1024;
/** How long the gateway waits for a service to begin its answer. A proxy before it must wait longer. */
export const ANSWER_TIMEOUT_MS = 65_000;
const MAX_DISCARDED_BYTES = 64 * 1024 * 1024;

/** Nest hands a pipe a body or a query, but not its request. A health check's has no caller. */
const requests = new WeakMap<object, Partial<Pick<FastifyRequest, 'caller'>>>();

/** The one place that reads request bodies. */
export function readBodies(server: FastifyInstance): void {
  server.addHook('onRoute', (route) => {
    if (route.config?.upload) route.bodyLimit = MAX_UPLOAD_BYTES;
  });
  // Fastify hangs up on a body that is too large, so a client that is still sending gets a broken
  // pipe and never reads the refusal. If the connection stays open, Node discards the rest.
  server.addHook('onError', (request, reply, error, done) => {
    const isBounded = Number(request.headers['content-length']) <= MAX_DISCARDED_BYTES;
    if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE' && isBounded) reply.removeHeader('connection');
    done();
  });
  server.addHook('preHandler', (request, _, done) => {
    for (const part of [request.body, request.query]) {
      if (isObject(part)) requests.set(part, request);
    }
    done();
  });
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (request: FastifyRequest, body: Buffer) =>
    Promise.resolve().then(() => readBody(request, body)),
  );
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function readBody(request: FastifyRequest, body: Buffer): unknown {
  const { upload } = request.routeOptions.config;
  if (upload && /^multipart\//i.test(request.headers['content-type'] ?? '')) {
    throw new Refused('malformed_request', {
      cause: 'it is a form. Send the file itself as the body, as curl --data-binary does',
    });
  }
  if (upload || request.is404) return body;
  if (body.length === 0) return undefined;
  if (!/^application\/([\w.-]+\+)?json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) {
    throw new Refused('unsupported_media_type', { expected: 'application/json' });
  }
  try {
    return parseJson(decodeText(body));
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new Refused('malformed_request', { cause: `the body ${error.message}` });
  }
}

/** Parses each argument that has a zod `schema`, with amounts in the caller's currency. */
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { type, schema }: ArgumentMetadata): unknown {
    if (!(schema instanceof z.ZodType)) return value;
    const misspelt = findMisspellings(schema, value);
    if (misspelt.length > 0) throw new InvalidFields(misspelt);
    const request = isObject(value) ? requests.get(value) : undefined;
    if (request && (type === 'body' || type === 'query')) noteInput(request, type, schema, value);
    // A command whose fields are all optional may come with no body at all.
    const given = type === 'body' && value === undefined ? {} : value;
    const parsed = inCurrency(request?.caller?.currency, () => parseFields(schema, given));
    if (!parsed.errors) return parsed.value;
    throw type === 'param' ? new Refused('not_found') : new InvalidFields(parsed.errors);
  }
}
