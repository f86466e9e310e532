// Requests are counted rather than timed. Shedding by the event loop's delay would miss a queue for
// the database, and would refuse a lone request on a machine that something else keeps busy.
import { MINUTE_MS, Refused } from '@doorstep/kernel';
import type { FastifyInstance, FastifyRequest } from 'fastify';

/** A large body counts as several requests, so that the limit bounds memory too. */
const BYTES_A_PLACE = 256 * 1024;
/** When a place is taken back from a request whose caller has gone and that never ends. */
const ABANDONED_AFTER_MS = MINUTE_MS;
/** Made once, since an error's stack trace would be a good part of what a refusal costs. */
const OVERLOADED = new Refused('overloaded');

declare module 'fastify' {
  interface FastifyRequest {
    leaveAdmission: (() => void) | undefined;
  }
}

export interface AdmissionLimits {
  readonly maxUnderWay: number;
  /** Refusing is quick, which lets in those who are still waiting for a connection. */
  readonly areCallersQueuing?: (() => boolean) | undefined;
  readonly isOutboxFull: () => boolean;
}

/**
 * Refuses what would only queue. A request holds a place from when its body has come until its
 * answer starts, so a slow sender or reader holds none. Each service behind the gateway has its own
 * places there, so one that hangs cannot take the others' away.
 */
export function shedLoad(server: FastifyInstance, limits: AdmissionLimits): void {
  const taken = new Map<string, number>();
  const count = (part: string, places: number): void =>
    void taken.set(part, (taken.get(part) ?? 0) + places);

  /** Null for a route that is never refused. */
  const partOf = ({ routeOptions: { config } }: FastifyRequest): string | null =>
    config.allow === 'probe' || config.stream ? null : (config.forwarded ?? 'own');

  const refusalOf = ({ method }: FastifyRequest, part: string): Refused | undefined => {
    const isFull = (taken.get(part) ?? 0) >= limits.maxUnderWay;
    if (isFull || limits.areCallersQueuing?.()) return OVERLOADED;
    const isWrite = part === 'own' && method !== 'GET' && method !== 'HEAD';
    return isWrite && limits.isOutboxFull() ? new Refused('events_backed_up') : undefined;
  };

  server.decorateRequest('leaveAdmission');
  // Before the key is looked up and the body is read, a refusal costs the least.
  server.addHook('onRequest', (request, _, done) => {
    const part = partOf(request);
    done(part === null ? undefined : refusalOf(request, part));
  });

  server.addHook('preHandler', (request, reply, done) => {
    const part = partOf(request);
    if (part === null) return done();
    const refusal = refusalOf(request, part);
    if (refusal) return done(refusal);

    const { body, headers } = request;
    const bytes = Buffer.isBuffer(body) ? body.length : Number(headers['content-length'] ?? 0);
    const places = 1 + Math.floor(bytes / BYTES_A_PLACE);
    const leave = (): void => {
      if (request.leaveAdmission) count(part, -places);
      request.leaveAdmission = undefined;
    };
    count(part, places);
    request.leaveAdmission = leave;
    // Work goes on after its caller hangs up, so it keeps its place. A hijacked reply has no onSend.
    const closed = (): void => {
      if (reply.sent) leave();
      else setTimeout(leave, ABANDONED_AFTER_MS).unref();
    };
    if (reply.raw.destroyed) closed();
    else reply.raw.on('close', closed);
    done();
  });

  server.addHook('onSend', (request, _, payload, done) => {
    request.leaveAdmission?.();
    done(null, payload);
  });
}
