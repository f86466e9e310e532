import 'reflect-metadata';
import { Vault } from '@doorstep/messaging';
import { type DynamicModule, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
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
import { openPlatform } from './platform.js';
import type { ServiceSettings } from './settings.js';

export interface RunningService {
  readonly app: NestFastifyApplication;
  readonly url: string;
  /** Finishes the requests and batches under way, then lets go of everything. */
  stop(): Promise<void>;
}

@Module({})
class PlatformModule {}

export async function startService(
  service: ServiceDefinition,
  settings: ServiceSettings,
  logger: Logger,
): Promise<RunningService> {
  const platform = await openPlatform(service, settings, logger);
  const root: DynamicModule = {
    module: PlatformModule,
    global: true,
    imports: [service.module],
    controllers: [ProbesController, ApiDocumentController, deadLettersController(service.name)],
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
    guardRoutes(adapter.getInstance(), identifier, app.get(Vault));
    app.useGlobalFilters(problems).useGlobalPipes(new SchemaPipe());
    app.get(ApiDocument).describe(app);
    service.edge?.addRoutes(app);

    app.connectMicroservice({ strategy: platform.transport });
    await app.init();
    await app.startAllMicroservices();
    await app.listen(settings.PORT, settings.HOST);
    return { app, url: await app.getUrl(), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
