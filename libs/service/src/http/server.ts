import { newId } from '@doorstep/kernel';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { type FastifyReply, type FastifyRequest, LogController } from 'fastify';
import type { Logger } from 'pino';
import { nameIgnoredFields } from './ignored-fields.js';
import { MAX_JSON_BYTES, readBodies } from './input.js';
import type { Problems } from './problems.js';

const CORRELATION_HEADER = 'x-correlation-id';

export function createHttpAdapter(parts: {
  logger: Logger;
  problems: Problems;
  /** The gateway logs every request. Behind it, that would only say the same again. */
  isEdge: boolean;
}): FastifyAdapter {
  const adapter = new FastifyAdapter({
    loggerInstance: parts.logger,
    logController: new LogController({
      disableRequestLogging: true,
      requestIdLogLabel: 'correlation_id',
    }),
    genReqId: ({ headers }: { headers: Record<string, unknown> }) => {
      const given = headers[CORRELATION_HEADER];
      return typeof given === 'string' && /^[\w.:-]{1,128}$/.test(given) ? given : newId();
    },
    bodyLimit: MAX_JSON_BYTES,
    requestTimeout: 60_000,
    routerOptions: { maxParamLength: 512, ignoreTrailingSlash: true },
    frameworkErrors: (error: Error, request: FastifyRequest, reply: FastifyReply) =>
      parts.problems.send(error, request, reply),
    skipMiddie: true,
  });
  const server = adapter.getInstance();
  readBodies(server);
  nameIgnoredFields(server);

  server.addHook('onRequest', (request, reply, done) => {
    reply.header(CORRELATION_HEADER, request.id).header('x-content-type-options', 'nosniff');
    done();
  });
  server.addHook('onResponse', (request, reply, done) => {
    const { url: route, config } = request.routeOptions;
    const level = parts.isEdge && config.allow !== 'probe' ? 'info' : 'debug';
    // The route, never the URL: a path can hold a link token, and a query an email address.
    const ms = Math.round(reply.elapsedTime);
    request.log[level]({ method: request.method, route, status: reply.statusCode, ms }, 'answered');
    done();
  });
  return adapter;
}
