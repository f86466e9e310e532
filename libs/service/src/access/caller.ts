import { isRecord, Refused } from '@doorstep/kernel';
import type { Origin, Vault } from '@doorstep/messaging';
import { createParamDecorator } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Identifier, Principal } from './principal.js';

/** A request's principal, which is also the origin of whatever the request changes. */
export interface Caller extends Principal, Origin {}

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller;
  }
}

/** Hands a controller method its `Caller`. */
export const Calling: () => ParameterDecorator = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);

export function callerOf(principal: Principal, request: FastifyRequest): Caller {
  const cause = { correlationId: request.id, traceparent: request.traced?.traceparent };
  return { ...principal, actor: { role: principal.role, id: principal.keyId }, ...cause };
}

/** Checks each request against its route's roles before its body is read. No roles, no entry. */
export function guardRoutes(server: FastifyInstance, identifier: Identifier, vault: Vault): void {
  server.decorateRequest('caller');

  server.addHook('onRequest', async (request) => {
    const { allow = [], keyInBody = false } = request.routeOptions.config;
    if (allow === 'probe' || keyInBody || request.is404) return;
    request.caller = callerOf(await identifier.identify(request), request);
    const { role } = request.caller;
    if (allow === 'anyone' || allow.includes(role)) return;
    if (role === 'anonymous') throw new Refused('key_required');
    throw new Refused('forbidden', { role, allowed: allow.join(', ') || 'none' });
  });

  server.addHook('preHandler', (request, _, done) => {
    const key = request.headers['idempotency-key'];
    const { forwarded } = request.routeOptions.config;
    if (key === undefined || request.method !== 'POST' || forwarded || request.is404) return done();
    if (typeof key !== 'string' || !/^[\x20-\x7e]{1,255}$/.test(key)) {
      return done(new Refused('idempotency_key_invalid'));
    }
    // Keyed, because a body can hold a secret that a plain hash would let someone guess at.
    const fingerprint = vault.keyedHash(`request:${request.url}`, contentOf(request.body));
    request.caller = { ...request.caller, idempotency: { key, fingerprint } };
    done();
  });
}

/** A client that retries may write the same JSON with its keys in another order. */
function contentOf(body: unknown): string | Buffer {
  if (Buffer.isBuffer(body)) return body;
  return JSON.stringify(body ?? {}, (_, value: unknown) =>
    isRecord(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
}
