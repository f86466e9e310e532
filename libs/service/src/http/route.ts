import { handle } from '@doorstep/kernel';
import type { InnerService } from '@doorstep/messages';
import { applyDecorators, Controller, HttpCode, Param } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import {
  ApiBearerAuth,
  ApiBody,
  ApiConsumes,
  ApiExcludeController,
  ApiExtension,
  ApiOperation,
  ApiResponse,
  ApiTags,
} from '@nestjs/swagger';
import { z } from 'zod';
import type { Role } from '../access/principal.js';
import { EVENT_STREAM } from './event-streams.js';

/** `probe` is for health checks, which need no principal and are never rate-limited. */
export type Allowed = readonly Role[] | 'anyone' | 'probe';

export interface RouteOptions {
  readonly allow: Allowed;
  readonly summary: string;
  /** 200 unless set. */
  readonly status?: number;
  readonly answer?: z.ZodType;
  /** The answer's media type, if it is not JSON. */
  readonly produces?: string | readonly string[];
  /** Its refusals come in those media types too, and are not problem documents. */
  readonly refusesInKind?: boolean;
  /** It honours If-None-Match. */
  readonly hasEtag?: boolean;
  /** Makes the body a Buffer of up to `MAX_UPLOAD_BYTES`. The types are for the documentation. */
  readonly upload?: readonly string[];
}

declare module 'fastify' {
  interface FastifyContextConfig {
    allow?: Allowed;
    upload?: boolean;
    /** The service that the gateway passes the request on to, unread. */
    forwarded?: InnerService;
    /** It answers with server-sent events, and is never shed. */
    stream?: boolean;
    /** The key is in the body, so the route's handler identifies the caller itself. */
    keyInBody?: boolean;
  }
}

/** A controller under /api/v1. Its tag groups its routes in the documentation. */
export function Resource(path: string, tag: string): ClassDecorator {
  return applyDecorators(Controller(path ? `api/v1/${path}` : 'api/v1'), ApiTags(tag));
}

/** A controller that only the gateway calls: it is neither forwarded to nor documented. */
export function Internal(path: string): ClassDecorator {
  return applyDecorators(Controller(`internal/${path}`), ApiExcludeController());
}

/** Who may call a route and what it answers, for the guard and for OpenAPI alike. */
export function Route(options: RouteOptions): MethodDecorator {
  const {
    allow,
    summary,
    status = 200,
    answer,
    produces,
    refusesInKind,
    hasEtag,
    upload,
  } = options;
  const content = produces && contentOf([produces].flat());
  const open = typeof allow === 'string';
  const description = open ? 'Open to all.' : `Roles: ${allow.join(', ')}.`;
  return applyDecorators(
    RouteConfig({ allow, upload: upload !== undefined, stream: produces === EVENT_STREAM }),
    HttpCode(status),
    ApiOperation({ summary, description }),
    ApiExtension('x-roles', open ? ['anyone'] : [...allow]),
    ApiResponse({
      status,
      description: summary,
      ...(answer && { standardSchema: answer }),
      ...(content && { content }),
    }),
    ...(refusesInKind && content
      ? [ApiResponse({ status: 'default', description: 'A refusal or a fault', content })]
      : []),
    ...(hasEtag ? [ApiResponse({ status: 304, description: 'It still has that ETag' })] : []),
    ...(open ? [] : [ApiBearerAuth()]),
    ...(upload
      ? [ApiConsumes(...upload), ApiBody({ schema: { type: 'string', format: 'binary' } })]
      : []),
  );
}

/** A schema describes what a body parses to: an object for JSON, and for each event of a stream. */
function contentOf(types: readonly string[]): Record<string, { schema: { type: string } }> {
  const isParsed = (type: string): boolean => /[/+]json$|^text\/event-stream$/.test(type);
  return Object.fromEntries(
    types.map((type) => [type, { schema: { type: isParsed(type) ? 'object' : 'string' } }]),
  );
}

/** A path parameter that holds one of Doorstep's own ids. Anything else is not found. */
export function IdParam(name = 'id'): ParameterDecorator {
  return Param(name, { schema: z.guid().toLowerCase() });
}

/** A path parameter that holds an id which a caller chose. */
export function HandleParam(name = 'id'): ParameterDecorator {
  return Param(name, { schema: handle });
}
