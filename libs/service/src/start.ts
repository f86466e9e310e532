import 'reflect-metadata';
import { Vault } from '@doorstep/messaging';
import { type DynamicModule, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import pg from 'pg';
import type { Logger } from 'pino';
import { guardRoutes } from './access/caller.js';
import { signedPrincipalIdentifier } from './access/signed-principal.js';
import type { ServiceDefinition } from './definition.js';
import { ApiDocument } from './http/api-document.js';
import { deadLettersController } from './http/dead-letters.controller.js';
import { SchemaPipe } from './http/input.js';
import { ApiDocumentController, ProbesController } from './http/platform.controller.js';
import { Problems } from './http/problems.js';
import { createHttpAdapter } from './http/server.js';
import { nestLogger } from './logging.js';
import { LISTEN_BACKLOG, watchAcceptQueue } from './overload/accept-queue.js';
import { shedLoad } from './overload/admission.js';
import { shedInvisibles } from './pasted-ids.js';
import { openPlatform, type Platform } from './platform.js';
import { PrivacyController } from './privacy/privacy.controller.js';
import type { ServiceSettings } from './settings.js';
import { serveMetrics } from './telemetry/metrics-server.js';
import { observeRequests } from './telemetry/requests.js';

export interface RunningService {
  readonly app: NestFastifyApplication;
  readonly url: string;
  /** Finishes the requests and batches under way, then lets go of everything. */
  stop(): Promise<void>;
}

@Module({})
class PlatformModule {}

export function startService(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<RunningService> {
  return assemble({ service, settings, logger }, async (app, platform, stop) => {
    platform.transport.subscribe();
    const { HOST: host, METRICS_PORT: port } = settings;
    await app.listen({ port: settings.PORT, host, backlog: LISTEN_BACKLOG });
    const stopMetrics = port ? await serveMetrics(platform.metrics, { host, port }) : undefined;
    return { app, url: await app.getUrl(), stop: () => stop().finally(stopMetrics) };
  });
}

/** Handles again every event that the log still keeps, and takes no request meanwhile. */
export function replayEvents(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<void> {
  return assemble({ service, settings, logger }, async (_, platform, stop) => {
    await platform.transport.replay();
    await stop();
  });
}

/** Puts a service together for `use`, and takes it apart again if that fails. */
async function assemble<T>(
  parts: { service: ServiceDefinition; settings: ServiceSettings; logger: Logger },
  use: (app: NestFastifyApplication, platform: Platform, stop: () => Promise<void>) => Promise<T>,
): Promise<T> {
  const { service, settings, logger } = parts;
  const platform = await openPlatform(service, settings, logger);
  const root: DynamicModule = {
    module: PlatformModule,
    global: true,
    imports: [service.module],
    controllers: [
      ProbesController,
      ApiDocumentController,
      deadLettersController(service.name),
      ...(service.edge ? [] : [PrivacyController]),
    ],
    providers: platform.providers,
    exports: platform.providers,
  };
  const problems = new Problems(service.refusals);
  const adapter = createHttpAdapter({ logger, problems, isEdge: service.edge !== undefined });
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: nestLogger(logger),
    bodyParser: false,
    abortOnError: false,
  });
  const stop = async (): Promise<void> => {
    await app.close();
    await platform.close();
  };

  try {
    const identifier = service.edge
      ? app.get(service.edge.identifier)
      : signedPrincipalIdentifier(settings.PRINCIPAL_SECRET, service.name);
    observeRequests(adapter.getInstance(), platform.metrics);
    shedLoad(adapter.getInstance(), {
      maxUnderWay: settings.MAX_REQUESTS_UNDER_WAY,
      // Behind the gateway there is no such queue, since it keeps a bounded pool of connections.
      areCallersQueuing: service.edge && watchAcceptQueue(adapter.getInstance().server),
      isOutboxFull: () => platform.outbox.isFull(),
    });
    guardRoutes(adapter.getInstance(), identifier, app.get(Vault));
    if (service.pastedIds)
      shedInvisibles(adapter.getInstance(), app.get(pg.Pool), service.pastedIds);
    app.useGlobalFilters(problems).useGlobalPipes(new SchemaPipe());
    app.get(ApiDocument).describe(app);
    service.edge?.addRoutes(app);

    app.connectMicroservice({ strategy: platform.transport });
    await app.init();
    await app.startAllMicroservices();
    return await use(app, platform, stop);
  } catch (error) {
    await stop();
    throw error;
  }
}
