import { Controller, Get, Res } from '@nestjs/common';
import { ApiExcludeController, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Health, type HealthReport } from '../health.js';
import { ApiDocument } from './api-document.js';
import { Internal, Route } from './route.js';

@Controller('health')
@ApiExcludeController()
export class ProbesController {
  constructor(private readonly health: Health) {}

  @Get('live')
  @Route({ allow: 'probe', summary: 'The process answers' })
  live(): { status: 'ok' } {
    return { status: 'ok' };
  }

  @Get('ready')
  @Route({ allow: 'probe', summary: 'This replica can take requests' })
  async ready(@Res({ passthrough: true }) reply: FastifyReply): Promise<HealthReport> {
    const report = await this.health.report();
    if (report.status === 'down') reply.status(503);
    return report;
  }
}

@Internal('openapi')
export class ApiDocumentController {
  constructor(private readonly document: ApiDocument) {}

  @Get()
  @Route({ allow: 'anyone', summary: "This service's part of the OpenAPI document" })
  read(): OpenAPIObject {
    return this.document.get();
  }
}
