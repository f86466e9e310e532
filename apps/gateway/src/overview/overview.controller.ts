import { asyncApiDocument } from '@doorstep/messages';
import {
  type Caller,
  Calling,
  Health,
  type HealthReport,
  healthReport,
  platformPrincipal,
  Route,
} from '@doorstep/service';
import { Controller, Get, Redirect, Req, Res } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiResponse, ApiTags, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Services } from '../routing/services.js';
import { MergedDocument } from './merged-document.js';

const PROBE_TIMEOUT_MS = 3000;
const UNREACHABLE: HealthReport = { status: 'down', checks: { reachable: 'failing' } };

const systemHealth = z.object({
  status: healthReport.shape.status,
  services: z.record(z.string(), healthReport),
});
type SystemHealth = z.output<typeof systemHealth>;

@Controller()
@ApiTags('System')
export class OverviewController {
  private events: object | undefined;

  constructor(
    private readonly ownHealth: Health,
    private readonly services: Services,
    private readonly document: MergedDocument,
  ) {}

  @Get()
  @Redirect('/docs')
  @ApiExcludeEndpoint()
  @Route({ allow: 'anyone', summary: 'Go to the documentation', status: 302 })
  home(): void {
    // The decorator answers.
  }

  @Get('openapi.json')
  @Route({ allow: 'anyone', summary: 'This document', answer: z.looseObject({}) })
  openapi(@Calling() caller: Caller): Promise<OpenAPIObject> {
    return this.document.read(caller);
  }

  @Get('asyncapi.json')
  @Route({ allow: 'anyone', summary: 'Every event, as AsyncAPI 3', answer: z.looseObject({}) })
  asyncapi(): object {
    return (this.events ??= asyncApiDocument());
  }

  @Get('health')
  @Route({ allow: 'probe', summary: 'The health of every service', answer: systemHealth })
  @ApiResponse({ status: 503, description: 'A service is down', standardSchema: systemHealth })
  async health(
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SystemHealth> {
    const actor = { role: 'anonymous', id: 'health' };
    const caller = { ...platformPrincipal('anonymous'), actor, correlationId: request.id };
    const reports = await Promise.all([
      this.ownHealth.report().then((report) => ['gateway', report] as const),
      ...this.services.deployed.map(async (service) => {
        const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
        const report = await this.services
          .send(service, caller, { method: 'GET', path: '/health/ready', signal, isProbe: true })
          .then(async ({ body }) => healthReport.parse(await body.json()))
          .catch(() => UNREACHABLE);
        return [service, report] as const;
      }),
    ]);
    const statuses = reports.map(([, report]) => report.status);
    const status = (['down', 'degraded'] as const).find((bad) => statuses.includes(bad)) ?? 'ok';
    if (status === 'down') reply.status(503);
    return { status, services: Object.fromEntries(reports) };
  }
}
