// Refusing a field that a route does not know would break callers, so the answer names it instead.
import { isRecord } from '@doorstep/kernel';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type FieldPath, findUnknownFields } from './unknown-fields.js';

export const IGNORED_FIELDS_HEADER = 'x-ignored-fields';

/** Proxies allow as little as 4 KiB for all of an answer's headers. */
const MOST_CHARACTERS = 1000;
const MOST_NAME_CHARACTERS = 64;
const MORE = '...';
const NO_FIELDS = z.object({});

type Part = 'body' | 'query';

/** Percent-encoded, so that no name can pass for a separator, or break the header. */
function encode(name: string): string {
  const start = name.slice(0, MOST_NAME_CHARACTERS).toWellFormed();
  const encoded = encodeURIComponent(start).replaceAll('.', '%2E').replaceAll('*', '%2A');
  return (encoded || '""') + (name.length > MOST_NAME_CHARACTERS ? '*' : '');
}

function spell(part: Part, path: FieldPath): string {
  const names = path.map((name, depth) =>
    name === null ? '[]' : `${depth > 0 ? '.' : ''}${encode(name)}`,
  );
  return (part === 'query' ? '?' : '') + names.join('');
}

/** The value of the header, or null if nothing was ignored. */
export function listIgnored(inputs: Iterable<readonly [Part, Input]>): string | null {
  const names = new Set<string>();
  let room = MOST_CHARACTERS - MORE.length;
  for (const [part, { schema, value }] of inputs) {
    findUnknownFields(schema, value, (path) => {
      if (room < 0) return;
      const name = spell(part, path);
      if (names.has(name)) return;
      room -= name.length + ', '.length;
      names.add(room < 0 ? MORE : name);
    });
  }
  return names.size > 0 ? [...names].join(', ') : null;
}

interface Input {
  readonly schema: z.ZodType;
  readonly value: unknown;
}

const inputsOf = new WeakMap<object, Partial<Record<Part, Input>>>();

/** Says what a part of a request was read with. A route that reads its own bytes calls this itself. */
export function noteInput(request: object, part: Part, schema: z.ZodType, value: unknown): void {
  inputsOf.set(request, { ...inputsOf.get(request), [part]: { schema, value } });
}

function ignoredIn(request: FastifyRequest): string | null {
  const { body, query } = inputsOf.get(request) ?? {};
  const json = isRecord(request.body) && !Buffer.isBuffer(request.body) ? request.body : null;
  return listIgnored([
    ['query', query ?? { schema: NO_FIELDS, value: request.query }],
    ['body', body ?? { schema: NO_FIELDS, value: json }],
  ]);
}

export function nameIgnoredFields(server: FastifyInstance): void {
  server.addHook('onSend', (request, reply, payload, done) => {
    const isOwn = !request.routeOptions.config.forwarded && request.url.startsWith('/api/');
    const ignored = isOwn && reply.statusCode < 400 ? ignoredIn(request) : null;
    if (ignored) reply.header(IGNORED_FIELDS_HEADER, ignored);
    done(null, payload);
  });
}
