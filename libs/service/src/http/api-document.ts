import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { z } from 'zod';
import { problemDocument } from './problems.js';

const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const;

const IGNORED_FIELDS =
  "The request's fields that had no effect, if any: `?sort, expires_at, legs[].colour`. " +
  'Names are percent-encoded, and a list that was cut short ends in `...`.';

/** This service's part of the OpenAPI document, built when it is first asked for. */
export class ApiDocument {
  private app: INestApplication | undefined;
  private document: OpenAPIObject | undefined;

  describe(app: INestApplication): void {
    this.app = app;
  }

  get(): OpenAPIObject {
    if (!this.app) throw new Error('The service has not started');
    return (this.document ??= build(this.app));
  }
}

function build(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('Doorstep')
    .setVersion('1')
    .setDescription('Takes an order to the door, and gives back a receipt that anyone can check.')
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' })
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    operationIdFactory: (controller, method) =>
      `${controller.replace(/Controller$/, '')}_${method}`,
  });

  const problem: object = z.toJSONSchema(problemDocument, { target: 'openapi-3.0' });
  document.components = {
    ...document.components,
    schemas: { ...document.components?.schemas, Problem: problem },
    headers: { IgnoredFields: { description: IGNORED_FIELDS, schema: { type: 'string' } } },
  };
  for (const [url, path] of Object.entries(document.paths)) {
    const isApi = url.startsWith('/api/');
    for (const operation of METHODS.flatMap((method) => path[method] ?? [])) {
      for (const [status, response] of Object.entries(operation.responses)) {
        if (!isApi || !status.startsWith('2') || !response || '$ref' in response) continue;
        const ignored = { $ref: '#/components/headers/IgnoredFields' };
        response.headers = { ...response.headers, 'X-Ignored-Fields': ignored };
      }
      operation.responses.default ??= {
        description: 'A refusal or a fault',
        content: {
          'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } },
        },
      };
    }
    if (path.post) {
      (path.post.parameters ??= []).push({
        name: 'Idempotency-Key',
        in: 'header',
        description: 'A repeat within 24 hours gets the first answer.',
        schema: { type: 'string', minLength: 1, maxLength: 255, pattern: '^[ -~]+$' },
      });
    }
  }
  return document;
}
