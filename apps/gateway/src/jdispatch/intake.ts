import {
  answerTypeOf,
  type Body,
  bodyOf,
  CODES,
  Failure,
  formOf,
  type Header,
  readHeader,
  writeAnswer,
} from '@doorstep/jdispatch';
import { newId } from '@doorstep/kernel';
import { callerOf, ForeignProblem, problemDocument, Problems } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { KeyIdentifier } from '../access/key-identifier.js';
import { RateLimits } from '../access/rate-limits.js';
import { refusals } from '../refusals.js';
import { Services } from '../routing/services.js';

const PATH = '/api/v1/jdispatch';
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(\s*;\s*charset="?[\w-]+"?)?/i;

/** The code for each HTTP status that jDispatch has no use of its own for. */
const CODE_OF_STATUS: Readonly<Record<number, number>> = {
  401: CODES.authenticationFailed,
  403: CODES.authenticationFailed,
  404: CODES.notImplemented,
  413: CODES.tooLarge,
  429: CODES.unavailable,
  500: CODES.serverError,
  503: CODES.unavailable,
};

/** Finds the key in a seller's document, and passes the document on. Every answer is jDispatch. */
@Injectable()
export class JDispatchIntake {
  private readonly problems = new Problems(refusals);
  private readonly docTypes = new WeakMap<FastifyRequest, string | null>();

  constructor(
    private readonly keys: KeyIdentifier,
    private readonly limits: RateLimits,
    private readonly services: Services,
  ) {}

  addRoute(server: FastifyInstance): void {
    server.route({
      method: 'POST',
      url: PATH,
      config: { keyInBody: true, upload: true, forwarded: 'delivery' },
      // Fastify would refuse a label such as "xml" before the body was looked at.
      onRequest: ({ raw: { headers } }, _, done) => {
        const label = headers['content-type'] ?? '';
        headers['content-type'] = MEDIA_TYPE.exec(label)?.[0] ?? 'application/octet-stream';
        done();
      },
      errorHandler: (error, request, reply) => this.refuse(error, request, reply),
      handler: (request, reply) => this.forward(request, reply),
    });
  }

  private async forward(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const body = bodyOf(request);
    const { apiKey, docType } = await this.headerOf(body, request);
    this.docTypes.set(request, docType);
    const principal = apiKey === null ? null : await this.keys.identifyKey(apiKey);
    if (!principal) {
      await this.limits.countAnonymous(request);
      const problem = apiKey === null ? 'is required' : 'is unknown or has been revoked';
      throw new Failure(CODES.authenticationFailed, `DocHeader: apiKey ${problem}.`);
    }
    const answer = await this.services.send('delivery', callerOf(principal, request), {
      method: 'POST',
      path: PATH,
      headers: {
        'content-type': body.contentType,
        'idempotency-key': request.headers['idempotency-key'],
      },
      body: body.bytes,
    });
    const [type, text] = [String(answer.headers['content-type']), await answer.body.text()];
    if (type.includes('problem+json'))
      throw new ForeignProblem(problemDocument.parse(JSON.parse(text)));
    return reply.status(answer.statusCode).type(type).send(text);
  }

  private async headerOf(body: Body, request: FastifyRequest): Promise<Header> {
    try {
      return readHeader(body);
    } catch (error) {
      await this.limits.countAnonymous(request);
      throw error;
    }
  }

  private refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const { code, message } = error instanceof Failure ? error : this.reword(error, request, reply);
    const type = answerTypeOf(this.docTypes.get(request));
    const answer = { answerId: newId(), type, code, message, answeredAt: new Date() };
    const { status, contentType, body } = writeAnswer(formOf(bodyOf(request)), answer);
    reply.status(status).type(contentType).send(body);
  }

  private reword(error: unknown, request: FastifyRequest, reply: FastifyReply): Failure {
    const { status, detail, facts } =
      error instanceof ForeignProblem ? error.problem : this.problems.describe(error, request);
    const code = CODE_OF_STATUS[status] ?? CODES.badRequest;
    if (code === CODES.serverError) request.log.error({ err: error }, 'request failed');
    if (code === CODES.unavailable) reply.header('retry-after', facts.retry_after ?? 1);
    return new Failure(code, detail);
  }
}
