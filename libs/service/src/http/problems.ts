// Errors as RFC 9457 problem documents.
import { STATUS_CODES } from 'node:http';
import { describeFields, type FieldError, isRecord, Refused } from '@doorstep/kernel';
import { isOutage } from '@doorstep/messaging';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';

export const problemDocument = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.string().describe('Stable, for programs'),
  detail: z.string(),
  error: z.string().describe('The detail again, for older proof clients'),
  errors: z.array(z.object({ field: z.string(), message: z.string() })),
  facts: z.record(z.string(), z.unknown()).describe('The values that the detail mentions'),
  correlation_id: z.string(),
});

export interface RefusalEntry {
  readonly status: number;
  /** Says what to do next. `{name}` stands for the refusal's fact of that name. */
  readonly message: string;
  /** The field at fault, if it is always the same one. */
  readonly field?: string;
}

/** How one context's refusals read over HTTP. */
export type RefusalTable<Code extends string = string> = Readonly<Record<Code, RefusalEntry>>;

/** Input that breaks its schema. */
export class InvalidFields extends Refused {
  constructor(fields: readonly FieldError[]) {
    super('invalid_request', { fields: describeFields(fields) }, fields);
  }
}

/** A problem that another service answered, to be passed on as it is. */
export class ForeignProblem extends Error {
  constructor(readonly problem: z.output<typeof problemDocument>) {
    super(problem.detail);
  }
}

const SHARED_REFUSALS: RefusalTable = {
  invalid_request: { status: 400, message: 'The request is not valid: {fields}.' },
  malformed_request: { status: 400, message: 'The request cannot be read: {cause}.' },
  invalid_file: { status: 400, message: 'The file cannot be imported: {cause}.' },
  file_too_large: { status: 413, message: 'The file is too large: {cause}.' },
  idempotency_key_invalid: {
    status: 400,
    message: 'An Idempotency-Key is 1 to 255 printable ASCII characters.',
  },
  key_required: { status: 401, message: 'Send an API key, as "Authorization: Bearer KEY".' },
  principal_required: { status: 401, message: 'Call this service through the gateway.' },
  forbidden: { status: 403, message: 'The role {role} may not do this. Allowed: {allowed}.' },
  not_found: {
    status: 404,
    message:
      'There is nothing at this path. Check its ids, most of which are UUIDs, and the routes at /docs.',
  },
  dead_letter_failed_again: { status: 409, message: 'The message failed again: {reason}' },
  event_id_reused: {
    status: 409,
    field: 'event_id',
    message:
      'This event_id was used for an event with different content. Send this one under a new id. ' +
      'Senders that count alike can prefix their ids with their own names.',
  },
  body_too_large: { status: 413, message: 'The body is larger than the limit of {limit} bytes.' },
  unsupported_media_type: { status: 415, message: 'Send the body with Content-Type: {expected}.' },
  idempotency_key_reused: {
    status: 422,
    message: 'This Idempotency-Key was used for another request. Send a new key with this one.',
  },
  internal_error: { status: 500, message: 'A fault occurred. The log has its correlation id.' },
  contended: { status: 503, message: 'Too many changes met on one resource. Try again.' },
  overloaded: { status: 503, message: 'Too many requests are under way. Try again shortly.' },
  events_backed_up: {
    status: 503,
    message: 'Changes are coming faster than their events can be published. Try again shortly.',
  },
  unavailable: { status: 503, message: 'The {part} is not available. Try again shortly.' },
};

@Catch()
export class Problems implements ExceptionFilter {
  private readonly table: RefusalTable;

  constructor(refusals: RefusalTable) {
    this.table = { ...SHARED_REFUSALS, ...refusals };
  }

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    this.send(error, http.getRequest<FastifyRequest>(), http.getResponse<FastifyReply>());
  }

  send(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const problem = error instanceof ForeignProblem ? error.problem : this.describe(error, request);
    const { status, facts } = problem;
    if (status === 500) request.log.error({ err: error }, 'request failed');
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    if (status === 429 || status === 503) reply.header('retry-after', facts.retry_after ?? 1);
    reply.status(status).type('application/problem+json').send(JSON.stringify(problem));
  }

  describe(error: unknown, request: FastifyRequest): z.output<typeof problemDocument> {
    const { code, facts, fields } = asRefusal(error, request);
    const entry = this.table[code];
    if (!entry) return this.describe(new Refused('internal_error'), request);
    const detail = entry.message.replace(/\{(\w+)\}/g, (_, name: string) => String(facts[name]));
    const atFault = entry.field ? [{ field: entry.field, message: detail }] : [];
    return {
      type: `urn:doorstep:problem:${code}`,
      title: STATUS_CODES[entry.status] ?? 'Error',
      status: entry.status,
      code,
      detail,
      error: detail,
      errors: fields.length > 0 ? [...fields] : atFault,
      facts: error instanceof InvalidFields ? {} : facts,
      correlation_id: request.id,
    };
  }
}

function asRefusal(error: unknown, request: FastifyRequest): Refused {
  if (error instanceof Refused) return error;
  // Nest and Fastify refuse some requests themselves.
  const status =
    error instanceof HttpException ? error.getStatus() : isRecord(error) && error.statusCode;
  if (status === 404 || status === 414) return new Refused('not_found');
  if (status === 413)
    return new Refused('body_too_large', { limit: request.routeOptions.bodyLimit });
  if (status === 415)
    return new Refused('unsupported_media_type', { expected: 'application/json' });
  if (typeof status === 'number' && status < 500 && isRecord(error)) {
    return new Refused('malformed_request', { cause: String(error.message) });
  }
  // An answer that the gateway was passing on broke off, at either end.
  if (isRecord(error) && String(error.code).startsWith('UND_ERR_')) {
    return new Refused('unavailable', { part: 'service behind the gateway' });
  }
  if (isOutage(error)) return new Refused('unavailable', { part: 'database' });
  return new Refused('internal_error');
}
